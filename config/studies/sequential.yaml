title: "Briane, Kervrann and Vimond: A sequential algorithm to detect diffusion switching along intracellular particle trajectories"

data:
  # The paper's track is longer, and taken at 10 frames a second. The simulation owes it nothing.
  mrnp:
    public: hmm-bayes-mrnp/example_track.mat
    dt: 0.4
    pixel_size: 0.107
    simulate:
      tracks: 1
      scenario:
        - {motion: brownian, steps: 120, sigma: 0.5}
        - {motion: drift, steps: 30, sigma: 0.5, speed: 1}
        - {motion: brownian, steps: 50, sigma: 0.5}

# Equation 4.1 prints a window of k steps, which is what `--window` counts. The paper's tables fit
# one of k points, with frames counted from 1. Each step named printed_... follows the equation.
calibrations:
  cutoffs: &cutoffs
    run: sequential.cutoffs.calibrate
    replicates: 10001
    ms_per_replicate: 0.5
    parameters: &cutoff_grid
      lengths: &lengths [150, 300]
      windows: [20, 30, 40]
      window_unit: points
      rules: [strict, recommended]
      alpha: 0.05
      dimension: 2
  printed_cutoffs:
    <<: *cutoffs
    parameters: &printed_grid {<<: *cutoff_grid, window_unit: steps}
  # Table 1 is accurate to 0.14 points, so the cut-offs that it tests need as many paths as it has.
  fine_cutoffs: &fine_cutoffs
    run: sequential.cutoffs.calibrate
    replicates: 100001
    ms_per_replicate: 0.3
    split: lengths
    parameters: *cutoff_grid
  printed_fine_cutoffs:
    <<: *fine_cutoffs
    parameters: *printed_grid

experiments:
  false_alarms: &false_alarms
    run: sequential.detection.false_alarms
    needs: fine_cutoffs
    replicates: 100001
    ms_per_replicate: 0.2
    split: lengths
    parameters:
      lengths: *lengths
  printed_false_alarms:
    <<: *false_alarms
    needs: printed_fine_cutoffs

  # These take any option of the method too, such as noise: estimate or cluster_count: 10.
  scenario1: &switches
    run: sequential.detection.switches
    replicates: 1001
    ms_per_replicate: 5
    parameters: &runs
      <<: &as_tabulated {window_unit: points, first_frame: 1, alpha: 0.05, no_merge: true}
      windows: [20, 30, 40]
      vary: &speeds
        v: [0.6, 0.8, 1, 2]
      scenario: &scenario1
        - {motion: brownian, steps: 100}
        - {motion: drift, steps: 75, speed: $v}
        - {motion: brownian, steps: 124}
  printed_scenario1:
    <<: *switches
    parameters: {<<: *runs, window_unit: steps, first_frame: 0}

  scenario2:
    <<: *switches
    parameters: &traps
      <<: *as_tabulated
      windows: [20, 30, 40]
      vary:
        lambda: [1, 2, 3, 4]
      scenario: &scenario2
        - {motion: brownian, steps: 100}
        - {motion: ornstein-uhlenbeck, steps: 75, rate: $lambda}
        - {motion: brownian, steps: 124}
  printed_scenario2:
    <<: *switches
    parameters: {<<: *traps, window_unit: steps, first_frame: 0}

  # The paper gives no window for table 7. This one is as wide as its rival's.
  release:
    run: sequential.detection.switches
    replicates: 100
    parameters:
      <<: *as_tabulated
      windows: [50]
      scenario: &release
        dt: 0.05
        segments:
          - {motion: ornstein-uhlenbeck, steps: 250, sigma: 0.4472, rate: 7.387}
          - {motion: brownian, steps: 249, sigma: 0.4472}

  release_window_bic:
    run: sequential.rivals.class_switches
    replicates: 100
    parameters:
      <<: &sliding {window: 50, confirmation: 51, first_frame: 1, scenario: *release}
      methods: [window-bic]
  release_unconfirmed:
    run: sequential.rivals.class_switches
    replicates: 100
    parameters: {<<: *sliding, methods: [window-bic], confirmation: 3}
  # The same two, with any quadratic potential in place of the method's round well.
  release_quadratic: &quadratic
    run: sequential.quadratic_well.switches
    replicates: 100
    parameters: *sliding
  release_quadratic_unconfirmed:
    <<: *quadratic
    parameters: {<<: *sliding, confirmation: 3}

  # The paper ran HMM-Bayes, which charges more for a velocity and a second state than hmm does.
  scenario1_hmm: &hmm
    run: sequential.rivals.class_switches
    replicates: 100
    ms_per_replicate: 100
    parameters: &hmm_runs
      methods: [hmm]
      model_prior: hmm-bayes
      vary: *speeds
      scenario: *scenario1
  scenario1_hmm_default:
    <<: *hmm
    parameters: {<<: *hmm_runs, model_prior: equal}

items:
  table1:
    run: sequential.tables.false_alarm_table
    needs: [false_alarms, printed_false_alarms]
    parameters: {beside: [printed_false_alarms]}
    caption: >-
      Percentage of Brownian tracks of n points with a change point, at level {{alpha:%}} and a
      window of k {{fine_cutoffs.window_unit}}. In square brackets, k
      {{printed_fine_cutoffs.window_unit}}.
  table2:
    run: sequential.cutoffs.table
    needs: [cutoffs, printed_cutoffs]
    parameters: {beside: [printed_cutoffs]}
    caption: >-
      Cut-offs for tracks of n points, at level {{alpha:%}} and a window of k
      {{cutoffs.window_unit}}. In square brackets, k {{printed_cutoffs.window_unit}}.
  table4:
    run: sequential.tables.switch_table
    needs: [scenario1, printed_scenario1]
    parameters: {beside: [printed_scenario1]}
    caption: >-
      Scenario 1: {{scenario}}. Percentage of tracks by number of change points, and their frames
      where the number is right. The window has k {{window_unit}}, and frames count from
      {{first_frame}}. In square brackets, on other tracks, k {{printed_scenario1.window_unit}} and
      frames from {{printed_scenario1.first_frame}}. Equation 4.1 and --window count steps.
  table5:
    run: sequential.tables.switch_table
    needs: [scenario2, printed_scenario2]
    parameters: {beside: [printed_scenario2]}
    caption: >-
      Scenario 2: {{scenario}}. As table 4, with a window of k {{window_unit}} and frames from
      {{first_frame}}. In square brackets, k {{printed_scenario2.window_unit}} and frames from
      {{printed_scenario2.first_frame}}.
  table6:
    run: sequential.tables.label_table
    needs: [scenario1, scenario2, printed_scenario1, printed_scenario2]
    parameters: {beside: [printed_scenario1, printed_scenario2]}
    caption: >-
      Of the tracks of tables 4 and 5 with the right number of change points, the percentage with
      every label right. Square brackets as there.
  table7:
    run: sequential.tables.switch_table
    needs: [release, release_window_bic, release_quadratic]
    parameters: {best: release, beside: [release_quadratic]}
    caption: >-
      Release from a well: {{scenario}}. Percentage of tracks by number of change points, and their
      frames where the number is right, for the sequential detector at window k and for its rival.
      In square brackets, the rival with any quadratic potential for its well.
  confirmation:
    run: sequential.tables.count_table
    needs: [release_unconfirmed, release_quadratic_unconfirmed]
    parameters: {more_than: 4, beside: [release_quadratic_unconfirmed]}
    caption: >-
      Section 7.1. Percentage of the tracks of table 7's scenario with more than {{more_than}}
      change points, when {{confirmation}} windows confirm a switch. Square brackets as there.
  table8:
    run: sequential.tables.switch_table
    needs: [scenario1_hmm, scenario1_hmm_default]
    parameters: {beside: [scenario1_hmm_default]}
    caption: >-
      The hidden Markov model on {{scenario}}. Percentage of tracks by number of changes between
      Brownian and directed motion, and their frames, from {{first_frame}}, where the number is
      right. The model prior is {{model_prior}}; in square brackets, on other tracks,
      {{scenario1_hmm_default.model_prior}}.
  table9:
    run: sequential.tables.model_table
    needs: [scenario1_hmm, scenario1_hmm_default]
    parameters:
      beside: [scenario1_hmm_default]
      models: [brownian, directed, brownian+brownian, brownian+directed, directed+directed]
    caption: Percentage of the tracks of table 8 on which each model is chosen. Square brackets as there.
  timing:
    run: sequential.rivals.timing
    ms_per_replicate: 20000
    parameters:
      tracks: {sequential: 4000, window-bic: 2000, hmm: 48}
      runs: 3
      scenario: &example_run
        - {motion: brownian, steps: 100}
        - {motion: drift, steps: 75, speed: 0.8}
        - {motion: brownian, steps: 124}
    caption: >-
      Processor time of each method in this run, on {{scenario}}. Compilation and
      calibration take little if they are cached. Only the order is scored.
  figure1:
    run: sequential.diagrams.sliding_windows
    parameters:
      window: 15
      centres: [25, 70, 115]
      scenario:
        dimension: 1
        segments:
          - {motion: brownian, steps: 70}
          - {motion: drift, steps: 70, speed: 1}
    caption: The backward and forward windows at frames {{centres}} of a track of {{scenario}}.
  figure2:
    run: sequential.diagrams.threshold_circles
    replicates: 1001
    parameters:
      window: 30
      alpha: 0.05
      frames: [50, 140]
      scenario: *example_run
    caption: >-
      A track of {{scenario}}, between frames {{frames}}. The circles' radii are the cut-offs times
      sigma times the root of the window, {{window}}. The track is the first whose two parts reach
      the regions of their true classes, if any does.
  figure3:
    run: sequential.examples.simulated_tracks
    replicates: 1001
    parameters:
      window: 30
      examples:
        scenario 1: {scenario: *scenario1, with: {v: 0.8}}
        scenario 2: {scenario: *scenario2, with: {lambda: 1}}
    caption: >-
      The first track of each scenario with the right number of change points at window
      {{window}}, after merging.
  figure4:
    run: sequential.examples.real_track
    data: mrnp
    ms_per_replicate: 20000
    parameters:
      windows: [10, 15]
      wide_windows: [20, 30, 40]
      window_unit: points
      first_frame: 1
      model_prior: hmm-bayes
    caption: >-
      The longest track, labelled at windows of {{windows}} {{window_unit}} and by the hidden Markov
      model. Frames count from {{first_frame}}.
