"""The methods paragraph: what was done, with the settings, and the papers to cite."""

import re
from statistics import median
from typing import Any, NamedTuple

from trackswitch.conditions.inference import comparison_of
from trackswitch.records.tables import ResultTables
from trackswitch.summaries.episodes import seeks_changes
from trackswitch.summaries.quantities import QUANTITIES
from trackswitch.summaries.words import counted, listed, number, percent, units_of

REFERENCES = {
    "switching": "Briane V, Kervrann C, Vimond M. A sequential algorithm to detect diffusion "
    "switching along intracellular particle trajectories. Preprint.",
    "three_decision": "Briane V, Kervrann C, Vimond M (2017). A statistical analysis of particle "
    "trajectories in living cells. Preprint.",
    "recurrence": "Sikora G, Wyłomańska A, Krapf D (2018). Recurrence statistics for anomalous "
    "diffusion regime change detection. Computational Statistics and Data Analysis. "
    "doi:10.1016/j.csda.2018.07.014",
    "fic": "Wiggins PA. An information-based approach to change-point analysis with applications "
    "to biophysics and cell biology.",
    "linear_walk": "Plomer S, Ernst T, Gebhardt P, Schleiff E, Neininger R, Schneider G (2024). "
    "Bivariate change point detection in movement direction and speed. Preprint.",
    "hmm": "Monnier N, Barry Z, Park HY, et al. (2015). Inferring transient particle transport "
    "dynamics in live cells. Nature Methods 12(9), 838–840.",
    "window_bic": "Türkcan S, Masson J-B (2013). Bayesian decision tree for the classification of "
    "the mode of motion in single-molecule trajectories. PLoS One 8(12), e82799.",
    "msd": "Feder TJ, Brust-Mascher I, Slattery JP, Baird B, Webb WW (1996). Constrained diffusion "
    "or immobile fraction on cell surfaces: a new interpretation. Biophysical Journal 70(6), 2767.",
    "msd_weights": "Qian H, Sheetz MP, Elson EL (1991). Single particle tracking. Analysis of "
    "diffusion and flow in two-dimensional systems. Biophysical Journal 60(4), 910.",
    "bh": "Benjamini Y, Hochberg Y (1995). Controlling the false discovery rate: a practical and "
    "powerful approach to multiple testing. Journal of the Royal Statistical Society B, 289–300.",
    "adaptive_bh": "Benjamini Y, Hochberg Y (2000). On the adaptive control of the false discovery "
    "rate in multiple testing with independent statistics. Journal of Educational and Behavioral "
    "Statistics 25(1), 60–83.",
}


class MethodText(NamedTuple):
    """How a method is described. ``[key]`` cites a reference."""

    sentence: str
    evidence: str = "Larger evidence means a surer change."


METHOD_TEXTS = {
    "auto": MethodText(
        "A switching state-space model of immobile, free, confined, persistent and directed motion "
        "was fitted to each file by expectation-maximisation, with the number of states chosen by "
        "penalised likelihood. Tracks that departed from one Brownian regime, by a Bayes factor "
        "with a simulated threshold, were segmented by their most probable states",
        "Evidence is minus the natural logarithm of the probability that nothing changes here: 3 "
        "means 5%, and each 2.3 more is ten times less. The changes with the least evidence are "
        "the likeliest to be false; the gallery can show those first.",
    ),
    "sequential": MethodText(
        "Changes of motion were found with the sequential algorithm of Briane et al. [switching]; "
        "segments were labelled with their three-decision test [three_decision]",
        "Evidence says how much further the particle strays on one side of the change than on the "
        "other, for the size of its steps. Larger is surer; it is not a probability.",
    ),
    "classify": MethodText(
        "Whole tracks were labelled with the three-decision test of Briane et al. [three_decision]"
    ),
    "msd": MethodText(
        "Whole tracks were labelled by the log-log slope of their mean squared displacement [msd]"
    ),
    "recurrence": MethodText(
        "Confined and free stretches were told apart by the recurrence statistic of Sikora et al. "
        "[recurrence]",
        "Evidence says how much more often the particle returns to the same place on one side of "
        "the change than on the other. Larger is surer.",
    ),
    "fic": MethodText(
        "Changes of state were found with the information-based change-point analysis of Wiggins "
        "[fic]",
        "Evidence says how much better the track is fitted with the change than without it, beyond "
        "what chance would give. Near 0 is weak; each 2.3 more is a tenfold better fit.",
    ),
    "linear-walk": MethodText(
        "Changes of direction and speed were found with the bivariate moving-window test of "
        "Plomer et al. [linear_walk]",
        "Evidence says how much the velocity differs across the change, as a multiple of its "
        "uncertainty. Larger is surer.",
    ),
    "hmm": MethodText(
        "Steps were assigned to diffusive and directed states by a Bayesian choice among hidden "
        "Markov models, re-implemented after Monnier et al. [hmm] as described by Briane et al. "
        "[switching]",
        "Evidence says how much better several kinds of motion explain the whole track than one, "
        "so all its changes share it. Near 0 is weak; each 2.3 more makes the odds ten times "
        "higher.",
    ),
    "window-bic": MethodText(
        "Free and confined motion were told apart by the Bayesian information criterion on a "
        "sliding window, re-implemented after Türkcan and Masson [window_bic] as described by "
        "Briane et al. [switching]",
        "Evidence says how much more confined the particle looks on one side of the change than on "
        "the other. Larger is surer.",
    ),
}
_CORRECTIONS = {
    "none": "No correction was made for testing many tracks.",
    "bh": "The false discovery rate across tracks was controlled by the Benjamini-Hochberg "
    "procedure [bh].",
    "adaptive-bh": "The false discovery rate across tracks was controlled by the adaptive "
    "Benjamini-Hochberg procedure [adaptive_bh].",
}
_STATED_ELSEWHERE = (
    *("method", "columns", "dt", "pixel_size", "noise", "localization_error", "exposure"),
    *("drift", "max_gap", "correction", "no_report", "paired", "primary"),
)


def method_text(result: ResultTables) -> MethodText:
    """Return the description of the result's method."""
    method = result.run["settings"]["method"]
    return METHOD_TEXTS.get(method, MethodText(f"Tracks were analysed by the method {method}"))


def methods_paragraph(result: ResultTables) -> tuple[str, list[str]]:
    """Return the paragraph, and its references in the order of their numbers."""
    run, settings = result.run, result.run["settings"]
    analysed = int((result.tracks["status"] == "analysed").sum())
    sentences = [
        f"Tracks were analysed with trackswitch {run['versions']['trackswitch']} "
        f"({analysed:,} of {counted(len(result.tracks), 'track')}, from "
        f"{counted(len(run['inputs']), 'file')}{_frame_interval(run['inputs'])}).",
        f"{method_text(result).sentence} ({_settings(run)}).",
        "Neighbouring segments with the same label were merged."
        * (settings["method"] == "sequential" and not settings.get("no_merge")),
        _CORRECTIONS.get(settings.get("correction"), ""),
        _noise(result),
        "The drift common to all tracks of a file was subtracted."
        * (settings["drift"] == "ensemble"),
        f"Tracks were split where over {counted(settings['max_gap'], 'frame')} in a row were "
        "missing; no position was interpolated.",
        _dwell(result) * seeks_changes(result),
        "Mean squared displacements were averaged over time within each track, and then over "
        "tracks, weighted by their numbers of independent displacements [msd_weights].",
        _comparison(result),
    ]
    text = " ".join(filter(None, sentences))
    cited = list(dict.fromkeys(re.findall(rf"\[({'|'.join(REFERENCES)})\]", text)))
    for index, key in enumerate(cited, 1):
        text = text.replace(f"[{key}]", f"[{index}]")
    return text, [REFERENCES[key] for key in cited]


def setting_text(value: Any) -> str:
    """Return a setting as it would be typed."""
    if isinstance(value, dict):
        return ", ".join(f"{name}={item}" for name, item in value.items())
    if isinstance(value, list):
        return listed([setting_text(item) for item in value])
    return f"{value:g}" if isinstance(value, float) else str(value)


def _settings(run: dict[str, Any]) -> str:
    """List the method's settings, with the defaults that it resolved where it recorded them."""
    settings = run["settings"]
    parts = [f"method {settings['method']}"]
    for name, value in settings.items():
        resolved = [own.get(name, own.get(f"{name}s")) for own in run["cutoffs"].values()]
        used = [value] if value is not None else [one for one in resolved if one is not None]
        texts = list(dict.fromkeys(map(setting_text, used)))
        if name == "alpha":
            parts.append(f"a false-alarm rate of {percent(value)}, set as alpha {value:g}")
        elif texts and value is not False and name not in _STATED_ELSEWHERE:
            parts.append(f"{name.replace('_', ' ')} {'set per file' if texts[1:] else texts[0]}")
    return "; ".join(parts)


def _dwell(result: ResultTables) -> str:
    if "states" in result.extras:
        return (
            "Time shares, rates and mean dwell times are those of the fitted model, from expected "
            "times and numbers of changes. Stray points, wrong links and repeated frames were "
            "left out."
        )
    return (
        "Episodes cut by a track's end or a long gap were treated as censored; the mean dwell time "
        "is the time spent in a class over the number of exits seen."
    )


def _comparison(result: ResultTables) -> str:
    table = comparison_of(result)
    if table.empty:
        return ""
    test = "the paired t-test" if table["paired"].any() else "Welch's t-test"
    primary = [QUANTITIES[name].label for name in table["quantity"][table["primary"]].unique()]
    return (
        f"Conditions were compared with “{table['reference'].iloc[0]}” by {test}, two-sided, on "
        "one value per replicate (on logarithms, for ratios). "
        + f"The primary outcome ({listed(primary)}) was tested without correction. "
        * bool(primary)
        + f"Holm's correction was applied over all {'other ' * bool(primary)}quantities and "
        "conditions."
    )


def _frame_interval(inputs: list[dict[str, Any]]) -> str:
    intervals = {one["dt"] and number(one["dt"], 4) for one in inputs}
    return f", {intervals.pop()} s per frame" if len(intervals) == 1 and all(intervals) else ""


def _noise(result: ResultTables) -> str:
    settings = result.run["settings"]
    noises = [one["noise"] for one in result.run["inputs"] if one["noise"]]
    if not noises:
        return "Localisation error and motion blur were not modelled." * ("noise" in settings)
    error = median(noise["localization_error"][0] for noise in noises)
    exposure = median(noise["exposure"] for noise in noises)
    estimated = "estimated" if len(noises) == 1 else "median of the files' estimates"
    error_origin, exposure_origin = (
        estimated if settings.get(name) is None else "stated"
        for name in ("localization_error", "exposure")
    )
    unit = units_of(result)["lengths"]
    sizes = (
        (error, f"{number(error, 2)} {unit} in x", error_origin),
        (exposure, f"shutter open for {exposure:.0%} of the frame", exposure_origin),
    )
    unseen = "too small to detect" + " in most files" * (len(noises) > 1)
    error_text, blur_text = (
        f"{text}, {origin}" if value or origin == "stated" else unseen
        for value, text, origin in sizes
    )
    return (
        f"The analysis allowed for localisation error ({error_text}) and motion blur ({blur_text})."
    )
