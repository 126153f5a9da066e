title: The accuracy of auto, beside the other methods, ruptures and hmmlearn

# These files have no download address. If they are absent, their rows say so.
data:
  beads:
    public: trackpy-bulk-water/bulk_water_tracks.csv
  andi:
    public:
      - andi2-simulated/experiment_1.csv.gz
      - andi2-simulated/experiment_2.csv.gz
      - andi2-simulated/experiment_3.csv.gz
      - andi2-simulated/experiment_4.csv.gz
      - andi2-simulated/experiment_5.csv.gz
      - andi2-simulated/experiment_6.csv.gz
      - andi2-simulated/experiment_7.csv.gz
      - andi2-simulated/experiment_8.csv.gz
      - andi2-simulated/experiment_9.csv.gz

calibrations:
  # Draws are named by their step, so no track that tunes a detector also scores it.
  tuned:
    run: accuracy.simulated.tune
    replicates: 400
    ms_per_replicate: 100
    parameters:
      alpha: 0.05
      detectors: &detectors
        - &auto {name: auto, method: auto}
        - name: auto alone
          method: auto
          alone: true
          most_tracks: 60
          cases: [Brownian, Brownian with error 1, H 0.25, run at 0.6, trap at 1, D fourfold]
        - &sequential {name: sequential, method: sequential, tune: {window: [20, 30, 40]}}
        - &noise_aware
          name: sequential noise
          method: sequential
          settings: {noise: estimate}
          cases:
            - Brownian
            - Brownian with error 1
            - Brownian with blur
            - Brownian with gaps and error
            - Brownian with error in z
            - errors that differ
            - bleaching
            - strays
            - run at 1 with error 0.5
            - trap at 1 with error 0.5
          tune: {window: [30]}
        - &hmm {name: hmm, method: hmm, most_tracks: 60}
        - name: classify noise
          method: classify
          settings: {noise: estimate, correction: none}
          cases: [Brownian with error 1, Brownian with blur, errors that differ]
        - {name: window-bic, method: window-bic, most_tracks: 400}
        - name: linear-walk
          method: linear-walk
          most_tracks: 400
          settings: {model: RW}
          tune: {window: [30, 50, 80]}
        - &mean
          name: ruptures mean
          method: ruptures-mean
          most_tracks: 400
          tune: {penalty: [8, 10, 11, 12, 13, 14, 16, 20, 40]}
        - &size
          name: ruptures size
          method: ruptures-size
          most_tracks: 400
          tune: {penalty: [14, 17, 20, 22, 25, 30]}
        - &hmmlearn
          name: hmmlearn
          method: hmmlearn
          most_tracks: 60
          tune: {penalty: [4, 5, 6, 7, 8, 10, 12, 15]}
      cases:
        - &ideal
          name: Brownian
          scenario: [&free {motion: brownian, steps: 299}]
        - &run
          name: run at 1
          scenario:
            - &before {motion: brownian, steps: 100}
            - {motion: drift, steps: 75, speed: 1}
            - &after {motion: brownian, steps: 124}
        - &trap
          name: trap at 2
          scenario: [*before, {motion: ornstein-uhlenbeck, steps: 75, rate: 2}, *after]
        - &fourfold
          name: D fourfold
          within: 10
          scenario: [{motion: brownian, steps: 150}, {motion: brownian, steps: 149, sigma: 2}]

experiments:
  simulated:
    run: accuracy.simulated.score
    needs: tuned
    replicates: 400
    ms_per_replicate: 100
    split: detectors
    parameters:
      detectors: *detectors
      cases:
        # One regime throughout.
        - *ideal
        - name: Brownian with error 0.5
          scenario:
            localization_error: 0.5
            segments: [*free]
        - name: Brownian with error 1
          scenario:
            localization_error: 1
            segments: [*free]
        - name: Brownian with blur
          scenario:
            exposure: 1
            segments: [*free]
        - name: Brownian in 3D
          scenario:
            dimension: 3
            segments: [*free]
        - name: Brownian of 50 points
          scenario: [{motion: brownian, steps: 49}]
        - name: Brownian of 2000 points
          scenario: [{motion: brownian, steps: 1999}]
        - name: Brownian with gaps and error
          scenario:
            localization_error: 0.5
            missing: 0.15
            segments: [*free]
        - name: Brownian with error in z
          scenario:
            dimension: 3
            localization_error: [0.3, 0.3, 1.2]
            segments: [*free]
        - name: Brownian at alpha 0.01
          only: [auto]
          settings: {alpha: 0.01}
          scenario: [*free]
        - name: Brownian at alpha 0.1
          only: [auto]
          settings: {alpha: 0.1}
          scenario: [*free]
        - name: drift 0.6
          scenario: [{motion: drift, steps: 299, speed: 0.6}]
        - name: lambda 0.5
          scenario: [{motion: ornstein-uhlenbeck, steps: 299, rate: 0.5}]
        - name: H 0.25
          scenario: [{motion: fractional, steps: 299, hurst: 0.25}]
        - name: H 0.6
          scenario: [{motion: fractional, steps: 299, hurst: 0.6}]
        - name: H 0.75
          scenario: [{motion: fractional, steps: 299, hurst: 0.75}]
        # What microscopes and trackers do.
        - name: bleaching
          scenario: {segments: [*free], localization_error: 0.3, final_error: 1.2}
        - name: defocus
          scenario: {segments: [*free], localization_error: 0.4, defocus: {strength: 2, rate: 0.02}}
        - name: photon noise
          scenario: {segments: [*free], localization_error: 0.6, error_spread: 0.5}
        - name: errors that differ
          scenario: {segments: [*free], localization_error: 1, error_range: [0.3, 1.7]}
        - name: strays
          scenario: {segments: [*free], localization_error: 0.3, strays: {share: 0.02, size: 4}}
        - name: wrong links
          scenario: {segments: [*free], localization_error: 0.3, jumps: {share: 0.005, size: 10}}
        - name: repeated frames
          scenario: {segments: [*free], localization_error: 0.3, repeats: 0.2}
        - name: Student steps
          scenario: {segments: [*free], degrees_of_freedom: 4}
        - name: steps twice as wide in x
          scenario: {segments: [*free], anisotropy: [2, 1]}
        - name: motion along a line
          scenario: {segments: [*free], localization_error: 0.3, anisotropy: [1, 0]}
        - name: bleaching of a still particle
          scenario:
            segments: [{motion: brownian, steps: 299, sigma: 0}]
            localization_error: 0.5
            final_error: 1.2
        - name: D fourfold with bleaching
          within: 10
          scenario:
            segments: [{motion: brownian, steps: 150}, {motion: brownian, steps: 149, sigma: 2}]
            localization_error: 0.3
            final_error: 1.2
        - name: run at 1 with bleaching
          scenario:
            segments: [*before, {motion: drift, steps: 75, speed: 1}, *after]
            localization_error: 0.3
            final_error: 1.2
        - name: D fourfold with defocus
          within: 10
          scenario:
            segments: [{motion: brownian, steps: 150}, {motion: brownian, steps: 149, sigma: 2}]
            localization_error: 0.4
            defocus: {strength: 2, rate: 0.02}
        - name: run at 1 with defocus
          scenario:
            segments: [*before, {motion: drift, steps: 75, speed: 1}, *after]
            localization_error: 0.4
            defocus: {strength: 2, rate: 0.02}
        # The two scenarios of Briane, Kervrann and Vimond, and other changes.
        - name: run at 0.6
          scenario: [*before, {motion: drift, steps: 75, speed: 0.6}, *after]
        - name: run at 0.8
          scenario: [*before, {motion: drift, steps: 75, speed: 0.8}, *after]
        - *run
        - name: run at 2
          scenario: [*before, {motion: drift, steps: 75, speed: 2}, *after]
        - name: trap at 1
          scenario: [*before, {motion: ornstein-uhlenbeck, steps: 75, rate: 1}, *after]
        - *trap
        - name: trap at 3
          scenario: [*before, {motion: ornstein-uhlenbeck, steps: 75, rate: 3}, *after]
        - name: trap at 4
          scenario: [*before, {motion: ornstein-uhlenbeck, steps: 75, rate: 4}, *after]
        - name: run at 1 with error 0.5
          scenario:
            localization_error: 0.5
            segments: [*before, {motion: drift, steps: 75, speed: 1}, *after]
        - name: trap at 1 with error 0.5
          scenario:
            localization_error: 0.5
            segments: [*before, {motion: ornstein-uhlenbeck, steps: 75, rate: 1}, *after]
        - *fourfold
        - name: run between pauses
          scenario:
            localization_error: 2
            segments:
              - {motion: brownian, steps: 120, sigma: 0}
              - {motion: drift, steps: 60, speed: 1, sigma: 0}
              - {motion: brownian, steps: 119, sigma: 0}
        # Harder cases, and those that another method was made for.
        - name: run at 0.4
          scenario: [*before, {motion: drift, steps: 75, speed: 0.4}, *after]
        - name: trap at 0.3
          scenario: [*before, {motion: ornstein-uhlenbeck, steps: 75, rate: 0.3}, *after]
        - name: D up by half
          scenario:
            - {motion: brownian, steps: 150}
            - {motion: brownian, steps: 149, sigma: 1.225}
        - name: four brief runs
          within: 10
          scenario:
            - {motion: brownian, steps: 50}
            - {motion: drift, steps: 10, speed: 1.5}
            - {motion: brownian, steps: 50}
            - {motion: drift, steps: 10, speed: 1.5}
            - {motion: brownian, steps: 50}
            - {motion: drift, steps: 10, speed: 1.5}
            - {motion: brownian, steps: 50}
            - {motion: drift, steps: 10, speed: 1.5}
            - {motion: brownian, steps: 59}
        - name: turn of 45 degrees
          scenario:
            - {motion: drift, steps: 150, speed: 0.8, direction: [1, 0]}
            - {motion: drift, steps: 149, speed: 0.8, direction: [1, 1]}

  estimated:
    run: accuracy.simulated.estimates
    replicates: 300
    ms_per_replicate: 200
    parameters:
      cases:
        - name: no error
          scenario: [{motion: brownian, steps: 399}]
        - name: errors around 1
          scenario: {segments: [&long {motion: brownian, steps: 399}], localization_error: 1, error_range: [0.5, 1.5]}
        - name: errors around 2
          scenario: {segments: [*long], localization_error: 2, error_range: [0.5, 1.5]}
        - name: errors around 4.6
          scenario: {segments: [*long], localization_error: 4.6, error_range: [0.5, 1.5]}
        - name: errors around 6
          scenario: {segments: [*long], localization_error: 6, error_range: [0.5, 1.5]}
        - name: error 4.6 for all
          scenario: {segments: [*long], localization_error: 4.6}
        - name: blur
          scenario: {segments: [*long], exposure: 1}

  runs:
    run: accuracy.recurring.runs
    needs: tuned
    replicates: 100
    ms_per_replicate: 400
    split: detectors
    parameters:
      detectors: [*auto, *hmm, *hmmlearn, *mean]
      cases:
        - name: pause 40, run 10 at 1.5
          scenario:
            segments:
              - {motion: brownian, steps: 40}
              - {motion: drift, steps: 10, speed: 1.5}
            localization_error: 0.3
            recurring: {points: 300}
        - name: pause 40, run 15 at 2
          scenario:
            segments:
              - {motion: brownian, steps: 40}
              - {motion: drift, steps: 15, speed: 2}
            localization_error: 0.5
            recurring: {points: 300}
        - name: pause 30, run 10 at 1
          scenario:
            segments:
              - {motion: brownian, steps: 30, sigma: 0.15}
              - {motion: drift, steps: 10, speed: 1, sigma: 0.15}
            localization_error: 0.7
            recurring: {points: 300}
        - name: pause 100, run 40 at 1
          scenario:
            segments:
              - {motion: brownian, steps: 100}
              - {motion: drift, steps: 40, speed: 1}
            localization_error: 0.3
            recurring: {points: 300}
        - name: pause 40, run 10 at 1.5, varied
          scenario:
            segments:
              - {motion: brownian, steps: 40}
              - {motion: drift, steps: 10, speed: 1.5, speed_spread: 0.3, turning: 0.08}
            localization_error: 0.3
            error_range: [0.5, 1.5]
            recurring: {points: 300, shape: 3}
        - name: pause 40, run 15 at 2, varied
          scenario:
            segments:
              - {motion: brownian, steps: 40}
              - {motion: drift, steps: 15, speed: 2, speed_spread: 0.3, turning: 0.08}
            localization_error: 0.5
            error_range: [0.5, 1.5]
            recurring: {points: 300, shape: 3}
        - name: pause 30, run 10 at 1, varied
          scenario:
            segments:
              - {motion: brownian, steps: 30, sigma: 0.15}
              - {motion: drift, steps: 10, speed: 1, sigma: 0.15, speed_spread: 0.3, turning: 0.08}
            localization_error: 0.7
            error_range: [0.5, 1.5]
            recurring: {points: 300, shape: 3}
        - name: pause 100, run 40 at 1, varied
          scenario:
            segments:
              - {motion: brownian, steps: 100}
              - {motion: drift, steps: 40, speed: 1, speed_spread: 0.3, turning: 0.08}
            localization_error: 0.3
            error_range: [0.5, 1.5]
            recurring: {points: 300, shape: 3}
        - name: lysosomes  # In µm, with 0.05 s a frame.
          long_run: 0.7
          scenario:
            segments:
              - {motion: brownian, steps: 400, sigma: 0.013}
              - {motion: drift, steps: 45, speed: 0.025, sigma: 0.013, speed_spread: 0.45, turning: 0.03}
            localization_error: 0.0875
            error_range: [0.68, 1.32]
            recurring: {points: 400, shape: 2}

  fitted_states:
    run: accuracy.recurring.states
    replicates: 100
    ms_per_replicate: 500
    parameters:
      cases:
        - name: two diffusive states
          scenario: &two
            segments: [{motion: brownian, steps: 10}, {motion: brownian, steps: 30, sigma: 3}]
            localization_error: 0.3
            recurring: {points: 300}
        # Single molecules, in µm and seconds. Sigma is the root of 2 D.
        - name: short tracks, no switching
          times: 80
          settings: {focal_depth: 0.7}
          scenario:
            <<: &molecules
              dt: 0.0075
              localization_error: 0.03
              recurring: {points: 100, lifetime: 10, focal_depth: 0.7}
            segments:
              - {motion: brownian, steps: 3000000, sigma: 0.14142}
              - {motion: brownian, steps: 7000000, sigma: 3.16228}
        - name: short tracks that switch
          times: 80
          settings: {focal_depth: 0.7}
          scenario:
            <<: *molecules
            segments:
              - {motion: brownian, steps: 25, sigma: 0.14142}
              - {motion: brownian, steps: 50, sigma: 2.44949}
        - name: short tracks of one state
          times: 80
          settings: {focal_depth: 0.7}
          scenario:
            <<: *molecules
            segments: [{motion: brownian, steps: 50, sigma: 2.44949}]

  honesty:
    run: accuracy.recurring.honesty
    replicates: 40
    ms_per_replicate: 4000
    parameters:
      movies: 10
      cases:
        - name: two diffusive states
          scenario: *two
        - name: pause 40, run 15 at 2
          scenario: &restless
            segments: [{motion: brownian, steps: 40}, {motion: drift, steps: 15, speed: 2}]
            localization_error: 0.5
            recurring: {points: 300}
        - name: the same with a fifth calm
          times: 20
          movies: 2
          scenario: *restless
          calm: {segments: [*free], localization_error: 0.5}

  beads:
    run: accuracy.recorded.beads
    needs: tuned
    data: beads
    ms_per_replicate: 60000
    parameters:
      detectors: [*auto, *sequential, *noise_aware, *mean, *size, *hmmlearn]

  andi:
    run: accuracy.recorded.andi
    data: andi
    ms_per_replicate: 120000
    parameters:
      detectors: [*auto, *sequential, *noise_aware, *mean, *size, *hmmlearn]

items:
  settings:
    run: accuracy.tables.settings_table
    needs: tuned
    caption: What tuning chose, among settings with at most 5% false alarms on Brownian motion.
  false_alarms:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: alarm}
    caption: Percentage of tracks in one regime that get any change point.
  classes:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: class}
    caption: Percentage of tracks in one regime that have its class for most frames.
  exact:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: exact}
    caption: Percentage of tracks with the right number of segments, each of the right class.
  placed:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: placed}
    caption: Percentage with the right number of change points, each within 20 frames (or 10).
  diffusivity:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: diffusivity, cases: [D fourfold]}
    caption: Percentage with one change, of the kind diffusivity, within 10 frames.
  run_found:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: episode, cases: [run between pauses]}
    caption: Percentage of tracks whose run is found as superdiffusive.
  place_coverage:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: place_covered}
    caption: Percentage of 95% intervals that hold the true place of a change.
  diffusion_coverage:
    run: accuracy.tables.measure_table
    needs: simulated
    parameters: {measure: d_covered}
    caption: Percentage of 95% intervals that hold the true diffusion coefficient.
  estimates:
    run: accuracy.tables.value_table
    needs: estimated
    caption: What auto makes of free particles of 400 points, under errors that differ threefold.
  recurring_runs:
    run: accuracy.tables.value_table
    needs: runs
    caption: Pauses and runs that recur. For auto, the share, mean and speed are the fitted ones.
  states:
    run: accuracy.tables.value_table
    needs: fitted_states
    caption: The states that auto fits, beside the true ones.
  intervals:
    run: accuracy.tables.value_table
    needs: honesty
    caption: Whether auto's intervals, probabilities and alpha mean what they say.
  recorded:
    run: accuracy.tables.recorded_table
    needs: [beads, andi]
    caption: Beads in water, where every change is false, and the simulated AnDi 2 benchmark.
