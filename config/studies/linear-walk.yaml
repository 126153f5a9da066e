title: "Plomer et al.: Bivariate change point detection in movement direction and speed"

# The widest-ranging tracks of each role are shown; in the paper's own data, its paper_ids go first.
data:
  plastids:
    public: behav3d-imaris/DemoDataset1_20190523_CD8green_Position.csv
    simulate: &organelles
      tracks: 2
      scenario:
        localization_error: 0.6
        segments:
          - {motion: drift, steps: 90, sigma: 0.03, speed: 0.15, direction: [1, 0.2]}
          - {motion: drift, steps: 80, sigma: 0.03, speed: 0.15, direction: [-1, 0.3]}
          - {motion: drift, steps: 70, sigma: 0.03, speed: 0.4, direction: [-1, 0.3]}
          - {motion: drift, steps: 90, sigma: 0.03, speed: 0.2, direction: [1, 0.4]}
          - {motion: drift, steps: 80, sigma: 0.03, speed: 0.2, direction: [0, 1]}
  peroxisomes:
    public: gemspa-mosaic/Traj_DMSO_AxonLeft_2h_012.csv
    simulate: *organelles

calibrations:
  # A design that is not listed is simulated by the step that needs it, which only takes longer.
  thresholds:
    run: linear_walk.thresholds.calibrate
    replicates: 10000
    ms_per_replicate: 3
    parameters:
      alpha: 0.05
      designs:
        - {steps: 400, windows: [[10], [30], [50], [100]]}
        - {steps: 300, windows: [[30]]}
        - {steps: 530, windows: [[30], [50], [100], [30, 50, 100]], models: [LW]}
  turn_thresholds:
    run: linear_walk.direction.calibrate
    replicates: 5000
    ms_per_replicate: 1.5
    parameters: {steps: 400, window: 30, alpha: 0.05}

# Where the paper's text gives no values for a panel or a walk, those below are ours.
experiments:
  levels:
    run: linear_walk.performance.rejections
    needs: thresholds
    replicates: 20000
    ms_per_replicate: 0.4
    parameters:
      steps: 400
      direction: 35
      panels:
        level: {model: [LW, RW], h: [10, 30, 50], r: [0.5], variance: [0.5]}

  rejections:
    run: linear_walk.performance.rejections
    needs: thresholds
    replicates: 1000
    ms_per_replicate: 10
    parameters:
      steps: 400
      direction: 35
      panels:
        level: {model: [LW, RW], h: [10, 30], r: [0.2, 0.5, 1], variance: [0.25, 0.5, 1]}
        turn: {model: [LW, RW], h: [30], r: [0.2, 0.5, 1], variance: [0.5], turn: [0, 1, 2, 5, 10, 20, 45, 90, 180]}
        gain: {model: [LW, RW], h: [30, 50, 100], r: [0.5], variance: [0.5], gain: [0, 0.005, 0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1]}

  turn_rejections:
    run: linear_walk.direction.rejections
    needs: turn_thresholds
    replicates: 1000
    ms_per_replicate: 8
    parameters:
      direction: 35
      panels:
        level: {model: [LW, RW], r: [0.5, 1, 2], variance: [0.25, 0.5, 1]}
        turn: {model: [LW, RW], r: [0.5, 1, 2], variance: [0.25], turn: [0, 0.5, 1, 2, 5, 10, 20, 45, 90]}

items:
  false_alarms:
    run: linear_walk.performance.level_table
    needs: levels
    caption: >-
      Not in the paper. Percentage of tracks of {{steps}} steps with a change point at level
      {{alpha:%}}, with the paper's threshold, which takes the variance as known, and with the
      method's default.
  figure1:
    run: linear_walk.organelles.tracks_figure
    data: plastids
    replicates: 2000
    parameters: &shown
      window: 30
      alpha: 0.05
      fewest_points: 150
      paper_ids: {plastids: [102, 434], peroxisomes: [17, 23]}
    caption: >-
      Tracks in their principal plane, coloured by time. Rings mark the change points at h =
      {{window}}, and arrows the direction between them. The paper's micrograph is left out.
  figure2:
    run: linear_walk.illustrations.models_figure
    replicates: 300
    parameters:
      walk: {steps: 60, directions: [35, -40, -40], speeds: [1, 1, 2], changes: [25, 45], sigma: 0.5}
    caption: The expected path, and the linear walk (LW) and the random walk (RW) around it.
  figure3:
    run: linear_walk.illustrations.procedure_figure
    needs: thresholds
    replicates: 1000
    parameters:
      window: 30
      null_windows: 12
      one_turn: {steps: 300, directions: [35, -25], speeds: [0.5, 0.5], changes: [150], sigma: 1.5}
      three_changes: {steps: 400, directions: [35, -45, -45, 60], speeds: [0.5, 0.5, 0.9, 0.7], changes: [100, 200, 300], sigma: 1.5}
    caption: >-
      The double window at h = {{window}} (orange), with the direction in each half (arrows); the
      contrast G with its threshold (circle) and its null process; and the search for several
      changes, which removes the highest peak in each round.
  figure4:
    run: linear_walk.figure4.figure
    needs: [thresholds, levels, rejections]
    replicates: 1000
    ms_per_replicate: 3
    parameters:
      window: 30
      wrong_model: {steps: 300, directions: [55, 55, -55], speeds: [0.2, 1, 1], changes: [80, 150], sigma: 1}
      windows: [30, 50, 100]
      within: 25
      multiscale: {steps: 530, directions: [55, -55, -45, -45], speeds: [1, 1, 1, 0.85], changes: [50, 110, 345], sigma: 3}
    caption: >-
      Level (A) and power (B, C) at the paper's threshold, with the level {{alpha:%}} as a grey line;
      both tests at h = {{window}} on each model's tracks (D, E); and the windows {{windows}} alone
      and together (F to H). A change counts as found within {{within}} frames.
  figure5:
    run: linear_walk.organelles.leaves_figure
    data: [plastids, peroxisomes]
    replicates: 2000
    parameters:
      <<: *shown
      single_leaves: 4
      narrower_windows: [30, 20, 10]
      crowded_windows: [45, 30, 15]
      leaf_turn: 20
      leaf_speed_share: 0.3
      reversal: 135
      ideal:
        direction: {steps: 400, directions: [-135, 10], speeds: [0.1, 0.1], changes: [200], sigma: 0.15}
        speed: {steps: 300, directions: [35, 35], speeds: [0.1, 0.5], changes: [100], sigma: 0.25}
        both: {steps: 400, directions: [-105, 10], speeds: [0.1, 0.25], changes: [200], sigma: 0.25}
      crowded: {steps: 270, directions: [0, 130, 130, 230], speeds: [0.2, 0.2, 0.45, 0.3], changes: [100, 135, 170], sigma: 0.05}
    caption: >-
      Tracks of the plastids and then of the peroxisomes, with their change points at the paper's
      threshold and h = {{window}}; their leaves; and
      the leaves of simulated changes. A change is coloured by its leaf's tip: as one of direction
      beyond {{leaf_turn}} degrees, and of speed beyond {{leaf_speed_share:%}} of the faster side's.
  figure6:
    run: linear_walk.organelles.models_figure
    data: plastids
    replicates: 2000
    parameters: {<<: *shown, simulations: 100}
    caption: Change points under both models at h = {{window}}, and a simulation of each fitted model.
  figure7:
    run: linear_walk.figure7.figure
    needs: [turn_thresholds, turn_rejections]
    replicates: 1000
    parameters:
      one_turn: {steps: 400, directions: [35, 125], speeds: [1, 1], changes: [200], sigma: 0.5, model: RW}
      speeds: [0, 0.05, 0.1, 0.2, 0.3, 0.5, 0.75, 1]
      two_changes: {steps: 400, directions: [35, 75, 75], speeds: [0.6, 0.6, 0.2], changes: [120, 260], sigma: 1}
    caption: >-
      The univariate test for a change of direction, at h = {{window}} and level {{alpha:%}}, and its
      need of a constant speed. A model's false alarms are those of its worst case in A.
