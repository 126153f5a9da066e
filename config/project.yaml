# A trackswitch project. Start it in this folder with:  trackswitch run
# Each analysis is written to results/datasets/<data set>/<method>/; open its report.html.
# After you add a file or change a setting, run it again: only what changed is redone.

datasets:
  # A name of your choice. Add more data sets beside it.
  tracks:
    # data/example.csv is simulated. Keep your own files in another folder, and name them here
    # instead, as in  files: my-tracks/*.csv
    files: data/example.csv

    # Only if your files do not state their units; `trackswitch inspect FILE` shows whether they do.
    # A value given here replaces the files' own.
    # dt: 0.1            # seconds per frame
    # pixel_size: 0.16   # micrometres per length unit of the files

    # Only if the columns are not recognised:
    # columns: {track: ID, frame: T, x: X, y: Y}

    # To compare conditions, give a sample sheet in place of `files`. It is a CSV file with the
    # columns file, condition and replicate.
    # samples: samples.csv
    # paired: true        # replicates of the same name belong together, such as one day's dishes
    # primary: run_rate   # the quantity that you chose to compare before the experiment

    # Any option of `trackswitch analyze --help` goes here, with underscores:
    # alpha: 0.05                # false alarms: up to 5% of freely diffusing tracks get a change
    # drift: ensemble            # remove the stage's drift
    # localization_error: 0.02   # in micrometres, if you know it
    # exposure: 1                # the share of the frame for which the shutter is open
    # max_gap: 5                 # more missing frames in a row split a track

    methods:
      - auto
      # - classify
      # - {method: sequential, window: [20, 40], noise: estimate}
