# Wiggins's numbers, with their printed digits, and findings. Only ever compared against.
# A "-" is a value that could not be read in the copy at hand, as are all of table II's.
table1:
  quantities: [delta FIC, states]
  rows:
    bead=1, model=L0G: [22920, 11]
    bead=1, model=GLG: [1977, "-"]
    bead=1, model=GGL: [1975, "-"]
    bead=1, model=GLL: [1833, 9]
    bead=1, model=LGG: [691, 13]
    bead=1, model=LGL: [364, 15]
    bead=1, model=LLG: [355, 13]
    bead=1, model=LLL clustered: [35, 17]
    bead=1, model=LLL: ["-", 17]
  findings:
    LLL is the best family: On the real bead, every parameter has to be local.
    L0G is the worst family: Leaving out the coupling loses the most information.
    clustering does not help: Giving each cluster of states one set of parameters raises the criterion.
  notes:
    cluster: The paper picks two clusters by eye; here the criterion forms them.

tableS2:
  findings:
    GLG is the best family: The family that was simulated has the least criterion of the eight.
    clustering improves GLG: GLG with its states in two clusters is best of all.
    a global coupling fails: Families with one coupling for all states fall far behind the rest.
    L0G is the worst family: L0G loses by far the most information.
    L0G finds far too many states: L0G takes correlated noise for many states.
    GLG and LLL agree: GLG and LLL place the change points identically.

equation45:
  findings:
    slow approach to 2 log log N: The FIC complexity tends to 2 log log N, very slowly.
    dimension fades: To leading order it does not depend on the number of parameters.
    BIC crosses FIC: The BIC complexity is too small for short signals and too large for long ones.
    AIC does not stop: The AIC complexity is too small to end the splitting.
  notes:
    dimension fades: >-
      It holds only in the limit. The next term, d log log log N, is of the same size as the first at
      any length that can be simulated.

figure2:
  quantities: [states]
  rows:
    trace=control: [1]
    trace=looping: [17]
  findings:
    steady control: The bead without protein has a single state.
    sticking: Some short states are a stuck bead, with little variance, an offset level and a coupling near zero.
    flat peak: Positions within a state have a flatter peak than a Gaussian.
    two main clusters: The states form two main clusters, looped and unlooped.
  on_stand_in:
    steady control: >-
      The bead's level drifts during this recording. Allowing for a steady drift still leaves several
      states.
    two main clusters: This bead's long states differ in level, and none has a looped tether's coupling.

figureS2:
  replicates: {median: 40, .: 10}
  quantities: [right number of states, median error]
  rows:
    traces=switching: [100, 10]
  findings:
    parameters: The estimates agree with the simulated parameters.
    two clusters: States 1, 3 and 5 form one cluster, and 2 and 4 another.
    Gaussian positions: Positions within a state are Gaussian.
  fitted:
    right number: >-
      the paper gives no shortest state. With 3 points few of these traces keep five states, so 10
      were taken.
