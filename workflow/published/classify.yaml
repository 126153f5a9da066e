# Briane, Kervrann and Vimond's numbers, with their printed digits. Only ever compared against.
table2:
  lists: [lengths]
  replicates: {limit: 0, .: 1000001}
  quantities: [lower, upper]
  rows:
    n=10: [0.725, 2.626]
    n=30: [0.754, 2.794]
    n=100: [0.785, 2.873]
    n=limit: [0.834, 2.940]
  notes:
    "limit: upper": The paper's own series reaches 97.5% at 2.944, so the printed value is not exact.

# Section 5.2 states the power at these parameters. It is taken to come from figure 2's replications.
table4:
  replicates: 10001
  quantities: [power]
  rows:
    process=confined: [80]
    process=fractional 0.13: [80]
    process=drift: [80]
    process=fractional 0.85: [80]
  notes:
    confined: >-
      Power depends on where the process starts: 68% from its stationary law, which section 5.1
      names, and 97% from its centre. Neither gives 80%, and how the paper got that is unknown.

# Tables 5 and 6 rest on one collection. Table 5's last row is left out: no track is truly immobile.
table5:
  lists: [lag_shares]
  replicates: 1
  quantities: [brownian, subdiffusive, superdiffusive, immobile]
  rows:
    lag_share=1, truth=brownian: [19, 45, 36, 0]
    lag_share=1, truth=subdiffusive: [0, 60, 0, 40]
    lag_share=1, truth=superdiffusive: [3, 0, 97, 0]
  fitted:
    .: >-
      the paper says neither which lags it fits nor when a track is not moving. Only all the lags,
      with a slope under 0.1, come near this table.

table6:
  lists: [lag_shares]
  replicates: 1
  quantities: [brownian, subdiffusive, superdiffusive]
  rows:
    truth=brownian: [96, 0, 4]
    truth=subdiffusive: [23, 77, 0]
    truth=superdiffusive: [10, 0, 90]

table7:
  replicates: 166
  quantities: [brownian, subdiffusive, superdiffusive]
  rows:
    method=standard: [80, 16, 4]
    method=adaptive: [73, 23, 4]
    method=single test: [66, 28, 6]
    method=MSD: [16, 63, 21]

table8:
  lists: [sizes, null_shares]
  replicates: 10001
  quantities: [standard FDR, standard mdFDR, adaptive FDR, adaptive mdFDR]
  rows:
    m=100, m0/m=0: [0, 0, 0, 0.2]
    m=100, m0/m=0.2: [1, 1, 3.7, 3.7]
    m=100, m0/m=0.4: [2.1, 2.1, 4.2, 4.2]
    m=100, m0/m=0.6: [3.2, 3.2, 4.7, 4.7]
    m=100, m0/m=0.8: [4.1, 4.1, 4.8, 4.8]
    m=200, m0/m=0: [0, 0, 0, 0.4]
    m=200, m0/m=0.2: [1, 1, 3.4, 3.4]
    m=200, m0/m=0.4: [2.1, 2.1, 4, 4]
    m=200, m0/m=0.6: [3.2, 3.2, 4.6, 4.6]
    m=200, m0/m=0.8: [4, 4, 4.7, 4.7]
  notes:
    m0/m=0.6: >-
      The paper's p-values are about 7% too small here. With exact ones the standard FDR is 5% times
      m0/m, or 3.0%, as its section 4 states, yet it prints 3.2%. Making ours as small, by a level of
      5.33%, gives its adaptive values too.

figure1:
  findings:
    all three classes occur: A cell holds Brownian, subdiffusive and superdiffusive tracks.

figure2:
  findings:
    power grows with speed: The faster the drift, the higher the power.
    power grows with rate: The stronger the restoring force, the higher the power.
    power grows with hurst: The test tells a Hurst index of one half from those on either side.
    power grows with length: Under every alternative, power rises with the length of the track.

figure3:
  findings:
    size matters little: Power hardly depends on the number of tracks.
    adaptive is stronger: The adaptive procedure has more power than the standard one.
    its gain shrinks: That advantage falls as the share of Brownian tracks rises.
    superdiffusion is found more often: Either procedure has less power for subdiffusion.
  notes:
    superdiffusion: >-
      It holds for the standard procedure, and for the adaptive one from 40% of Brownian tracks. With
      fewer, that one also rejects p-values well above 5%, which gains more subdiffusive tracks.

figure4:
  findings:
    the tests are ordered: The standard procedure leaves most tracks Brownian, then the adaptive one, then the single test.
    MSD finds the least Brownian motion: The MSD rule calls far more tracks subdiffusive or superdiffusive.
    subdiffusion is central: Subdiffusive tracks gather near the centre of the cell.
  on_stand_in: &few_brownian
    ordered: Few tracks look Brownian here, so the adaptive procedure rejects even more than the single test.

figure5:
  findings:
    the rule's bounds are too narrow: A Brownian track's MSD strays well beyond the rule's bounds.
    the spread grows with the lag: The MSD estimate varies more at longer lags.

figure6:
  findings:
    superdiffusion has smaller p-values: Superdiffusive tracks tend to have the smaller p-values.
    the adaptive cut-off is higher: The adaptive procedure rejects more readily than the standard one.

figure7:
  findings:
    the tests are ordered: The standard procedure leaves most tracks Brownian, then the adaptive one, then the single test.
    MSD finds the least Brownian motion: The MSD rule calls far more tracks subdiffusive or superdiffusive.
  on_stand_in: *few_brownian
