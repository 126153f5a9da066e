# What Plomer et al. state of their figures, in our words. Only ever compared against.
figure3:
  findings:
    turn peaks at the change: The difference of directions is largest near the change
    contrast peaks at the change: The process G is farthest from the origin near the change
    autocovariance: The null process has the autocovariance kappa of equation 21
    one peak at a time: Removing peaks until G stays inside the circle finds the three changes

figure4:
  quantities: [false alarms]
  rows:
    # The smallest windows that section 3.4 says keep the level, which has no sampling error.
    model=LW, h=30: [5]
    model=RW, h=50: [5]
  findings:
    RW needs a larger window: At h = 30 the RW has considerably more false alarms than the LW
    level is free of the parameters: The null law depends on neither the variance nor the step length
    power for a turn: The LW has more power than the RW for a change of direction
    power for a gain: The LW has more power than the RW for a change of step length
    RW test on LW tracks: The RW test finds too few changes in LW tracks
    LW test on RW tracks: The LW test finds false changes in RW tracks
    windows together: Only windows 30, 50 and 100 together find all three changes of its example
  notes:
    false alarms: >-
      The paper's threshold takes the variance as known, while the statistic estimates it. The
      method's default allows for that; see the item false_alarms.
    windows together: >-
      The paper shows this on one track. Over many, window 50 alone finds all three in most.
    RW needs: >-
      Cause unknown. Both statistics have nearly the same degrees of freedom and the same roughness,
      so we find nearly the same excess in both.

figure5:
  findings:
    reversals: Most of the plastids' changes of direction are close to a reversal
    changes of speed: The peroxisomes show clear changes of step length
    leaf of direction: A change of direction draws an upright leaf
    leaf of speed: A change of step length draws a flat leaf
    leaf of both: A change of both draws a diagonal leaf
    leaves merge: The leaves of three close changes are separate at h = 15, and merge at h = 45
  on_stand_in:
    reversals: These are T cells, which do not run to and fro along a filament.

figure6:
  findings:
    RW finds fewer: The RW finds considerably fewer changes in the plastid tracks than the LW
    LW is more linear: Simulated from the fits, the LW has strong linear parts and the RW curls

figure7:
  quantities: [false alarms]
  rows:
    model=LW: [5]
    model=RW: [5]
  findings:
    power rises: Power rises with the turn and with the step length
    LW has more power: Power is higher in the LW than in the RW
    a turn biases the step length: Across a turn the overall step length is too low; the moving median is better
    a turn biases the variance: Across a turn the overall variance is too high; the moving median is better
    short steps: The step length is overestimated when it is small beside the noise
    threshold depends on speed: Shorter steps need a higher threshold
    a change of speed breaks the level: One threshold for a track that changes speed does not keep the level
  notes:
    false alarms: Where steps are short beside the noise their length is overestimated, and the threshold is too low. With r known the level holds; see the item's other numbers.
