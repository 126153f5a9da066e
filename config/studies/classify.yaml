title: "Briane, Kervrann and Vimond: A statistical analysis of particle trajectories in living cells"

data:
  # The paper's Rab11a movies are not public. Name yours under original_data: rab11a.
  rab11a:
    public: tracksegnet-mdf/tracks.simple.mdf
    dt: 0.007
    pixel_size: 0.1
    simulate:
      - tracks: 80
        scenario: [{motion: brownian, steps: 60}]
      - tracks: 80
        scenario: [{motion: ornstein-uhlenbeck, steps: 60, rate: 0.3}]
      - tracks: 80
        scenario: [{motion: drift, steps: 60, speed: 0.5}]

calibrations:
  quantiles:
    run: classify.quantiles.calibrate
    replicates: 1000001
    ms_per_replicate: 0.002
    parameters:
      lengths: [10, 30, 100]
      alpha: 0.05
      dimension: 2

# Each takes any option of the method too, such as estimator: differences.
experiments:
  power:
    run: classify.power.at_points
    replicates: 10001
    ms_per_replicate: 0.3
    parameters:
      alpha: 0.05
      n_points: 30
      processes:
        confined: &confined {motion: ornstein-uhlenbeck, rate: 0.53, start: stationary}
        confined from its centre: {motion: ornstein-uhlenbeck, rate: 0.53}
        fractional 0.13: &antipersistent {motion: fractional, hurst: 0.13}
        drift: &drift {motion: drift, speed: 0.66}
        fractional 0.85: &persistent {motion: fractional, hurst: 0.85}

  power_curves:
    run: classify.power.curves
    replicates: 10001
    parameters:
      alpha: 0.05
      lengths: [10, 30, 50]
      families:
        Brownian with drift:
          motion: drift
          speed: [0, 0.2, 0.4, 0.6, 0.8, 1, 1.25, 1.5, 2]
        Ornstein-Uhlenbeck:
          motion: ornstein-uhlenbeck
          start: stationary
          rate: [0.05, 0.15, 0.3, 0.45, 0.6, 0.8, 1, 1.5, 2]
        Fractional Brownian:
          motion: fractional
          hurst: [0.05, 0.13, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.87, 0.95]

  error_rates:
    run: classify.mixtures.error_rates
    replicates: 10001
    ms_per_replicate: 3
    parameters:
      <<: &mixture
        alpha: 0.05
        n_points: 30
        alternatives:
          confined: *confined
          fractional 0.13: *antipersistent
          drift: *drift
          fractional 0.85: *persistent
      sizes: [100, 200]
      null_shares: [0, 0.2, 0.4, 0.6, 0.8]

  # The paper shows one collection. Many give its expected table, and how far one strays from it.
  confusions:
    run: classify.mixtures.confusions
    replicates: 300
    ms_per_replicate: 10
    parameters:
      <<: *mixture
      size: 200
      null_share: 0.4
      correction: adaptive-bh
      lag_shares: [1, 0.25]

items:
  table2:
    run: classify.quantiles.table
    needs: quantiles
    caption: The cut-offs of the two-sided test at level {{alpha:%}}, for tracks of n points in {{dimension}}D.
  table4:
    run: classify.power.table
    needs: power
    caption: >-
      Percentage of {{n_points}}-point tracks that the single test rejects at level {{alpha:%}}. The
      processes are {{processes}}.
  table5:
    run: classify.mixture_items.confusion_table
    needs: confusions
    parameters: {method: msd}
    caption: >-
      Labels of the method {{method}}, as a percentage of each true class, in collections of {{size}}
      tracks of which {{null_share:%}} are Brownian. lag_share is the share of the lags fitted.
  table6:
    run: classify.mixture_items.confusion_table
    needs: confusions
    parameters: {method: classify}
    caption: The same for the method {{method}}, with the correction {{correction}} at level {{alpha:%}}.
  table7:
    run: classify.rab11a.table
    data: rab11a
    parameters: &cell {alpha: 0.05, filter_stalled: true, lag_share: 1}
    caption: >-
      Percentage of a cell's tracks in each class, by method. Under the paper's ideal null,
      localisation error counts as subdiffusion.
  table8:
    run: classify.mixture_items.error_table
    needs: error_rates
    caption: >-
      False discovery rate at level {{alpha:%}}, in percent, for m tracks of which m0 are Brownian.
      mdFDR also counts rejections in the wrong direction.
  figure1:
    run: classify.rab11a.examples
    data: rab11a
    parameters: {<<: [*mixture, *cell]}
    caption: >-
      A simulated track of {{n_points}} points for each process, and the cell's track with the median
      statistic in each class of the single test. Tracks are moved apart, and a dot marks each start.
  figure2:
    run: classify.power.figure
    needs: power_curves
    caption: Percentage of tracks of n points that the single test rejects at level {{alpha:%}}.
  figure3:
    run: classify.mixture_items.power_figure
    needs: error_rates
    parameters: {small_change: 5}
    caption: Average power of the standard and the adaptive procedure at level {{alpha:%}}.
  figure4:
    run: classify.rab11a.maps
    data: rab11a
    parameters: *cell
    caption: A cell's tracks, classified by each method.
  figure5:
    run: classify.msd_band.figure
    replicates: 10001
    ms_per_replicate: 0.1
    parameters: {n_points: 30, coverage: 0.95}
    caption: The bounds of the MSD rule, and the pointwise {{coverage:%}} band of a Brownian track's MSD.
  figure6:
    run: classify.mixture_items.p_value_figure
    parameters:
      <<: *mixture
      size: 100
      null_share: 0.2
    caption: >-
      P-values of the tracks that are not Brownian, in one collection of {{size}} of which
      {{null_share:%}} are, and the largest that each procedure rejects.
  figure7:
    run: classify.rab11a.spread
    data: rab11a
    parameters: {<<: *cell, sequences: 12}
    caption: >-
      Percentage of tracks in each class, across movies. The tracks of a lone movie are dealt at
      random into {{sequences}} groups, so its boxes show sampling error alone.
