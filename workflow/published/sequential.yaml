# Briane, Kervrann and Vimond's numbers, with their printed digits. Only ever compared against.
table1:
  lists: [lengths, windows, rules]
  replicates: 100001
  quantities: [strict, recommended]
  rows:
    n=150, k=20: [0.60, 5.21]
    n=150, k=30: [0.65, 4.81]
    n=150, k=40: [0.94, 4.56]
    n=300, k=20: [0.47, 5.04]
    n=300, k=30: [0.59, 4.89]
    n=300, k=40: [0.82, 4.83]
  notes:
    recommended: >-
      The tolerance leaves out the Monte Carlo error of the cut-offs themselves. The paper took them
      from 10,001 paths, which alone gives its rates of 5% a standard error of 0.22 points.

table2:
  lists: [lengths, windows, rules]
  replicates: 10001
  quantities: [strict lower, strict upper, recommended lower, recommended upper]
  rows:
    n=150, k=20: [0.61, 3.38, 0.74, 3.09]
    n=150, k=30: [0.65, 3.35, 0.78, 3.05]
    n=150, k=40: [0.68, 3.28, 0.80, 3.03]
    n=300, k=20: [0.58, 3.55, 0.71, 3.27]
    n=300, k=30: [0.62, 3.55, 0.74, 3.26]
    n=300, k=40: [0.64, 3.52, 0.75, 3.25]
  notes:
    upper: >-
      Cause unknown. The upper cut-off here takes the c*-th largest value of a cluster, as the lower
      takes the c*-th smallest, where the paper prints the rank c - c*.

table4:
  lists: [vary, windows]
  replicates: {tau: 300, .: 1001}
  quantities: [2 too few, 1 too few, right number, 1 too many, 2+ too many, tau1 mean, tau1 sd, tau2 mean, tau2 sd]
  rows:
    v=0.6, k=20: [42.2, 14.1, 34.7, 5.7, 3.3, 126.3, 23.7, 153.7, 23.6]
    v=0.6, k=30: [20.9, 16.9, 55.9, 5.5, 0.8, 115.0, 17.8, 162.8, 18.4]
    v=0.6, k=40: [11.8, 18.6, 67.6, 1.8, 0.2, 109.4, 15.5, 168.2, 15.1]
    v=0.8, k=20: [6.5, 12.9, 54.4, 17.3, 8.9, 117.4, 16.7, 157.5, 18.5]
    v=0.8, k=30: [1.6, 6.5, 84.1, 6.3, 1.5, 107.3, 11.6, 170.1, 14.1]
    v=0.8, k=40: [0.3, 4.1, 93.2, 2.3, 0.1, 104.7, 9.7, 172.4, 10.0]
    v=1, k=20: [0.2, 3.7, 63.2, 21.6, 11.3, 108.3, 12.1, 168.2, 13.2]
    v=1, k=30: [0.0, 1.9, 93.8, 3.5, 0.8, 102.9, 5.9, 173.9, 6.5]
    v=1, k=40: [0.0, 0.1, 97.7, 1.9, 0.3, 103.2, 6.6, 174.5, 7.3]
    v=2, k=20: [0.0, 0.0, 96.6, 2.4, 1.0, 101.4, 2.1, 176.0, 2.3]
    v=2, k=30: [0.0, 0.3, 96.8, 2.5, 0.4, 101.2, 3.4, 175.9, 2.6]
    v=2, k=40: [0.0, 0.1, 99.2, 0.5, 0.2, 101.5, 2.8, 175.8, 2.9]
  fitted: &convention
    .: >-
      a window of k points, frames counted from 1, and where a cluster ends were all inferred from
      tables 4 and 5. Tables 1, 2 and 6 played no part in that.

table5:
  lists: [vary, windows]
  replicates: {tau: 300, .: 1001}
  quantities: [2 too few, 1 too few, right number, 1 too many, 2+ too many, tau1 mean, tau1 sd, tau2 mean, tau2 sd]
  rows:
    lambda=1, k=20: [18.1, 44.1, 31.8, 5.3, 0.7, 109.9, 20.7, 167.8, 17.9]
    lambda=1, k=30: [0.8, 16.3, 78.3, 4.2, 0.4, 104.9, 8.7, 169.9, 9.3]
    lambda=1, k=40: [0.0, 13.2, 83.6, 3.0, 0.2, 105.6, 10.8, 170.4, 11.6]
    lambda=2, k=20: [3.1, 22.6, 68.1, 5.5, 0.7, 106.4, 8.5, 170.2, 8.1]
    lambda=2, k=30: [0.1, 6.5, 89.4, 3.4, 0.6, 107.5, 8.7, 169.1, 8.2]
    lambda=2, k=40: [0.0, 21.2, 77.0, 1.6, 0.2, 108.0, 12.7, 169.1, 12.8]
    lambda=3, k=20: [1.1, 17.1, 74.8, 5.9, 1.1, 106.3, 5.6, 170.1, 7.9]
    lambda=3, k=30: [0.0, 5.7, 90.2, 3.2, 0.9, 108.7, 8.8, 167.6, 8.7]
    lambda=3, k=40: [0.1, 32.1, 64.8, 2.5, 0.5, 109.3, 12.9, 166.4, 13.5]
    lambda=4, k=20: [0.6, 12.2, 79.4, 6.8, 1.0, 107.2, 6.5, 169.9, 8.4]
    lambda=4, k=30: [0.0, 6.5, 89.7, 3.1, 0.7, 109.6, 9.6, 166.5, 9.2]
    lambda=4, k=40: [0.0, 44.3, 54.1, 1.4, 0.2, 111.5, 13.3, 166.0, 13.3]
  fitted: *convention

table6:
  lists: [vary, windows]
  # The paper gives no count; its percentages are all multiples of 1/300.
  replicates: 300
  quantities: [right labels]
  rows:
    v=0.6, k=20: [73.7]
    v=0.6, k=30: [82.3]
    v=0.6, k=40: [86.0]
    v=0.8, k=20: [74.7]
    v=0.8, k=30: [87.7]
    v=0.8, k=40: [88.7]
    v=1, k=20: [82.0]
    v=1, k=30: [86.3]
    v=1, k=40: [88.7]
    v=2, k=20: [89.7]
    v=2, k=30: [90.0]
    v=2, k=40: [90.3]
    lambda=1, k=20: [83.0]
    lambda=1, k=30: [89.3]
    lambda=1, k=40: [85.0]
    lambda=2, k=20: [90.7]
    lambda=2, k=30: [89.0]
    lambda=2, k=40: [88.7]
    lambda=3, k=20: [89.3]
    lambda=3, k=30: [87.3]
    lambda=3, k=40: [86.7]
    lambda=4, k=20: [88.7]
    lambda=4, k=30: [85.0]
    lambda=4, k=40: [84.7]

table7:
  lists: [windows, methods]
  replicates: {"k=50: tau": 77, "bic: tau": 59, .: 100}
  quantities: [1 too few, right number, 1 too many, 2+ too many, tau1 mean, tau1 sd]
  rows:
    k=50: [19, 77, 3, 1, 240.5, 29.4]
    method=window-bic: [27, 59, 14, 0, 176.3, 53.7]
  findings:
    conclusion: The sequential detector finds the right number of change points more often than the BIC detector, 77% against 59%.
  fitted:
    k=50: the paper gives no window for this table, and 50 was taken because it fits.
  notes:
    conclusion: >-
      Our results reverse the paper's conclusion: with a round well, window-bic beats the sequential
      detector. The paper's rival behaves as one whose well may be any quadratic potential, which
      BIC charges for two more parameters.
    "bic: (1 too few|right number)": &rebuilt >-
      The well of window-bic is round, with 3 parameters. With any quadratic potential, which has 5,
      the result is within tolerance of the paper's; see the square brackets. Section 7.1 does not
      give the original's likelihood, so that is inferred.
    bic: Cause unknown. A well of 5 parameters, in square brackets, does not close this gap.

confirmation:
  replicates: 100
  quantities: [more than 4 change points]
  rows:
    method=window-bic: [91]
  notes:
    .: *rebuilt

table8:
  lists: [vary, methods]
  replicates: {"v=0.6, .*tau": 1, "v=0.8, .*tau": 15, "v=1, .*tau": 68, "v=2, .*tau": 96, .: 100}
  quantities: [2 too few, 1 too few, right number, 1 too many, 2+ too many, tau1 mean, tau1 sd, tau2 mean, tau2 sd]
  rows:
    v=0.6, method=hmm: [99, 0, 1, 0, 0, 93.0, 0.0, 177.0, 0.0]
    v=0.8, method=hmm: [82, 0, 15, 1, 2, 96.0, 7.9, 173.4, 3.9]
    v=1, method=hmm: [23, 0, 68, 7, 2, 99.9, 3.9, 174.9, 4.3]
    v=2, method=hmm: [0, 0, 96, 1, 3, 100.0, 1.4, 175.0, 1.2]
  unconfirmable:
    "v=0.6, .*tau": The paper's value comes from a single track, so nothing can confirm it.
  fitted:
    "v=(0.8|1|2), .*tau. mean": >-
      the paper does not say how it counts frames. This table fits a count from 0, unlike tables 4
      and 5.

table9:
  lists: [vary, methods, models]
  replicates: 100
  quantities: [brownian, directed, brownian+brownian, brownian+directed, directed+directed]
  rows:
    v=0.6, method=hmm: [97, 2, 0, 1, 0]
    v=0.8, method=hmm: [74, 8, 0, 18, 0]
    v=1, method=hmm: [18, 5, 0, 77, 0]
    v=2, method=hmm: [0, 0, 0, 100, 0]

timing:
  findings:
    order: The sequential detector is fastest (under 0.05 s a track), then the BIC detector (11 s), then the hidden Markov model (115 s).
  notes:
    order: >-
      The rivals are rebuilt here, without the numerical optimisation and the Markov chain that took
      the originals' time, so their order depends more on the machine.

figure2:
  findings:
    flagged: At the true change point the two parts reach different regions, so it is a potential change point.

figure3:
  findings:
    scenario 1: A run at v = 0.8 gives two change points near the true ones (99 and 169 on the track shown).
    scenario 2: Confinement at lambda = 1 gives two change points near the true ones (87 and 165 on the track shown).

figure4:
  lists: [windows]
  quantities: [change point 1, change point 2, change point 3]
  rows:
    k=10: [67, 75, "-"]
    k=15: [62, 75, 282]
  on_stand_in:
    .: This example track has 45 points, and the paper's about 300.
  findings:
    same run: Windows 10 and 15 call about the same stretch superdiffusive.
    confined part: Window 15 also finds a subdiffusive part.
    wide windows: Wider windows find no change point.
    hidden Markov model: The hidden Markov model chooses two Brownian states, in 92 of 100 runs.
