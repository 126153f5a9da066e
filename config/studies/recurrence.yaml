title: "Sikora, Wyłomańska and Krapf: Recurrence statistics for anomalous diffusion regime change detection"

data:
  # The widest-ranging tracks play the Nav1.6 channels. In the paper's data, ids from 1 go first.
  nav16:
    public: tracksegnet-mdf/tracks.simple.mdf
    simulate:
      tracks: 5
      scenario:
        localization_error: 0.2
        segments:
          - &free {motion: brownian, steps: 120}
          - &clustered {motion: ornstein-uhlenbeck, steps: 150, rate: 1}
          - *free
          - *clustered

experiments:
  switches:
    run: recurrence.switches.locate
    replicates: 1000
    ms_per_replicate: 15
    parameters:
      regime_points: &regime_points 100
      first: &subdiffusive [0.05, 0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45]
      second: [0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95]
      percents: [10, 20, 30, 40, 50, 60, 70, 80, 90]

  circles:
    run: recurrence.theorems.sample
    replicates: 10000
    ms_per_replicate: 0.3
    parameters: {hursts: [0.1, 0.5, 0.7], length: 100, step: 40}

items:
  table1:
    run: recurrence.switches.median_table
    needs: switches
    parameters: {percent: 10}
    caption: >-
      Median estimated switch of fractional tracks with {{regime_points}} points at the Hurst
      exponent H1, and as many at H2. The threshold is each track's {{percent}}% quantile; estimates
      move in blocks of 3.
  table2:
    run: recurrence.experiment.exponent_table
    data: nav16
    parameters: &split {<<: &shown {count: 5, fewest_points: 100}, percent: 10}
    caption: >-
      Anomalous exponent of the longest segment at or below (R1) and above (R2) the track's
      {{percent}}% quantile, and the same with the method's own threshold and shortest segment.
  theorem1:
    run: recurrence.theorems.conditional_table
    needs: circles
    parameters: {groups: 4}
    caption: >-
      Mean count of circle {{step}} in {{length}} points of fractional motion, given its two points.
      Circles are put in {{groups}} groups by the count that the theorem predicts.
  equation14:
    run: recurrence.theorems.approximation_table
    needs: circles
    parameters: {within: 0.1}
    caption: >-
      The normal approximation to theorem 1, averaged over the same circles. It counts as close
      within {{within:%}}.
  theorem2:
    run: recurrence.theorems.unconditional_table
    needs: circles
    caption: Mean count of circle {{step}} in {{length}} points of fractional motion.
  figure1:
    run: recurrence.illustrations.circles_figure
    replicates: 200
    parameters: {hursts: [0.05, 0.7], regime_points: *regime_points}
    caption: >-
      Tracks with the Hurst exponents {{hursts}}. Below each, its square enlarged, with the circle on
      a step of typical length and count.
  figure2:
    run: recurrence.illustrations.counts_figure
    replicates: 200
    parameters: {hursts: [0.05, 0.7, 0.05], regime_points: *regime_points}
    caption: A track with {{regime_points}} points at each of the Hurst exponents {{hursts}}, and its circle counts.
  figure3:
    run: recurrence.illustrations.tracks_figure
    parameters: {first: *subdiffusive, second: 0.6, regime_points: *regime_points}
    caption: >-
      Tracks of {{regime_points}} points at H1 and as many at H2. Exponents above one half are
      orange, the others blue.
  figure4:
    run: recurrence.switches.threshold_figure
    needs: switches
    parameters: {second: 0.6}
    caption: Estimated switches by threshold, for H2 = {{second}}. The line is the true switch, at {{regime_points}}.
  figure5:
    run: recurrence.experiment.counts_figure
    data: nav16
    parameters: {<<: *shown, interval_blocks: 10}
    caption: Tracks, numbered as in table 2, and their counts summed over blocks of three steps.
  figure6:
    run: recurrence.experiment.regimes_figure
    data: nav16
    parameters: *split
    caption: >-
      The same tracks, split at the {{percent}}% quantile of their block counts. The counts' axis is
      logarithmic above 10.
