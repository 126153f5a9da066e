# Sikora, Wyłomańska and Krapf's numbers, with their printed digits. Only ever compared against.
table1:
  lists: [first, second, percents]
  replicates: 1000
  quantities: [H2=0.55, H2=0.6, H2=0.65, H2=0.7, H2=0.75, H2=0.8, H2=0.85, H2=0.9, H2=0.95]
  rows:
    H1=0.05: [103, 103, 103, 103, 103, 103, 103, 100, 100]
    H1=0.1: [100, 103, 103, 103, 103, 103, 100, 100, 100]
    H1=0.15: [100, 100, 100, 103, 103, 103, 103, 100, 100]
    H1=0.2: [97, 100, 100, 100, 103, 100, 100, 100, 100]
    H1=0.25: [76, 97, 97, 100, 100, 100, 100, 100, 100]
    H1=0.3: [40, 55, 85, 97, 97, 100, 100, 97, 97]
    H1=0.35: [25, 35, 43, 79, 97, 97, 97, 97, 97]
    H1=0.4: [13, 19, 31, 46, 52, 70, 73, 73, 82]
    H1=0.45: [10, 10, 17.5, 28, 37, 40, 40, 46, 43]
  fitted:
    .: >-
      the paper states neither how its three-step counts give one switch nor how the two parts are
      scaled, so both were inferred from this table.

table2:
  quantities: [beta R1, beta R2]
  rows:
    trajectory=1: [1.06, 0.74]
    trajectory=2: [1.09, 0.19]
    trajectory=3: [0.88, 0.05]
    trajectory=4: [0.82, 0.02]
    trajectory=5: [0.95, 0.19]
  notes:
    .: The paper does not state the lags that it fits; ours are the first quarter, 10 at most.

theorem1:
  findings:
    agrees with simulation: >-
      Given the circle, the mean count is a sum of non-central chi-squared probabilities (here with
      the misprinted mean, variance and non-centrality derived afresh)

equation14:
  findings:
    as printed: A sum of normal probabilities approximates theorem 1
    with the square: The same, with the radius over sigma squared as in equation 12
  notes:
    as printed: The printed equation lacks the square on the radius over sigma, which equation 12 has.
    with the square: >-
      The normal approximation gives every other point some chance even of a circle with no radius,
      and a track has many such points. The item shows their sum.

theorem2:
  findings:
    agrees with simulation: The mean count is the integral of theorem 1 over the law of the circle

figure1:
  findings:
    compact: A circle holds many more points at H = 0.05 than at H = 0.7

figure2:
  findings:
    fewer recurrences: Counts are much smaller in the superdiffusive regime than in the subdiffusive

figure4:
  findings:
    best threshold: Of the nine thresholds, the 10% quantile is the best
    close exponents: The method fails when H1 comes close to H2

figure5:
  findings:
    quiet intervals: In some intervals of each track the counts are far smaller than in others

figure6:
  findings:
    two regimes: The 10% quantile splits each track into parts of two regimes
