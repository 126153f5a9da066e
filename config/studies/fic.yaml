title: "Wiggins: An information-based approach to change-point analysis with applications to biophysics and cell biology"

data:
  # Tethered beads with Lac repressor. The first track plays the paper's; table 1 lists them all.
  tpm_looping:
    public:
      - vbtpm-lac/bead2_trj_raw.mat
      - vbtpm-lac/bead4_trj_raw.mat
      - vbtpm-lac/bead5_trj_raw.mat
    simulate:
      tracks: 1
      scenario:
        - &unlooped {motion: ornstein-uhlenbeck, steps: 6000, sigma: 110, rate: 0.55, anchored: true}
        - &looped {motion: ornstein-uhlenbeck, steps: 4000, sigma: 110, rate: 1.2, anchored: true}
        - *unlooped
        - {motion: ornstein-uhlenbeck, steps: 300, sigma: 40, rate: 3}
        - *unlooped
        - *looped
  # A bead with no protein.
  tpm_control:
    public: vbtpm-lac/bead2_cal_raw.mat
    simulate:
      tracks: 1
      scenario:
        - {motion: ornstein-uhlenbeck, steps: 15000, sigma: 110, rate: 0.55}

calibrations:
  complexity:
    run: fic.complexity.calibrate
    replicates: 16384
    ms_per_replicate: 0.3
    parameters:
      lengths: [30, 100, 1000, 10000, 100000, 1000000, 100000000]

experiments:
  # The paper does not give the states' lengths. It simulates 10 traces.
  # These take any option of the method too, such as min_segment: 20.
  switching:
    run: fic.simulated.detection
    replicates: 100
    ms_per_replicate: 80
    parameters:
      model: LLL
      dimension: 2
      states: &five_states
        - &long_tether {steps: 10000, variance: 1200, coupling: 0.92}
        - &short_tether {steps: 10000, variance: 1200, coupling: 0.70}
        - *long_tether
        - *short_tether
        - {steps: 9999, variance: 1200, coupling: 0.92}
  steady:
    run: fic.simulated.detection
    replicates: 100
    ms_per_replicate: 80
    parameters:
      model: LLL
      dimension: 2
      states: &one_state
        - {steps: 49999, variance: 1200, coupling: 0.92}
  criteria:
    run: fic.simulated.detection
    replicates: 10
    ms_per_replicate: 800
    parameters:
      states: *one_state
      model: LLL
      dimension: 2
      criteria: [fic, aic, bic]
  families:
    run: fic.simulated.families
    replicates: 20
    ms_per_replicate: 600
    parameters:
      dimension: 2
      states: *five_states

items:
  table1:
    run: fic.beads.family_table
    data: tpm_looping
    caption: Eight families of models on each tethered bead, in nats behind the best.
  tableS2:
    run: fic.simulated.family_table
    needs: families
    caption: Families of models, in nats behind the best; means over simulated traces of {{states}}.
  equation45:
    run: fic.complexity.equation
    needs: [complexity, criteria]
    parameters: {within: 0.25}
    caption: >-
      The nats that a state of d parameters must gain in N observations, by criterion. Two count as
      alike within {{within:%}}.
  figure1:
    run: fic.schematics.state_model
    caption: Simulated states, coloured as {{model}} finds them. Under each stands what changes there.
    parameters:
      model: LLLL
      states:
        - {steps: 300, variance: 1}
        - {steps: 300, variance: 0.25, coupling: 0.9}
        - {steps: 300, variance: 0.25, level: 5}
        - {steps: 300, variance: 0.25, level: 5, slope: -0.02}
  figure2:
    run: fic.beads.figure
    data: [tpm_control, tpm_looping]
    parameters: {model: LLL, drift_model: LLLG, stuck_variance: 0.1, inset_frames: 150}
    caption: >-
      States of a tethered bead under {{model}}, with 95% regions of their parameters. States of one
      cluster share a marker; a small evidence ratio is strong evidence for a state.
  figureS1:
    run: fic.schematics.binary_split
    caption: One binary split of a signal by its level, at the best place and at frame {{elsewhere}}.
    parameters:
      elsewhere: 50
      states:
        - {steps: 120}
        - {steps: 80, level: 2}
  figureS2:
    run: fic.simulated_figure.figure
    needs: [switching, steady]
    caption: >-
      States of a simulated tethered bead under {{model}}, with 95% regions. Dashed lines and crosses
      mark the truth. States of one cluster share a marker.
    parameters:
      model: LLL
      inset_frames: 200
      states: *five_states
