//! The cactus plot of all engines, and the scatter plot of two.

use std::cmp::Reverse;

use unicode_width::UnicodeWidthStr;

use super::svg::{Axis, Chart};
use super::{Comparison, Ending, Run, printable};

/// Shorter times are drawn as this, since they measure little but the start of a process.
const SHORTEST: f64 = 0.001;
/// How far along a scatter plot's axis the limit is. Unsolved files lie beyond it, at the end.
const LIMIT_AT: f64 = 0.85;
const PIXELS_PER_CHARACTER: f64 = 7.5;

/// Seconds on a logarithmic scale, which reaches the limit at `end`.
struct TimeScale {
    longest: f64,
    end: f64,
}

impl TimeScale {
    fn new(comparison: &Comparison, end: f64) -> TimeScale {
        let times = comparison.runs().filter_map(Run::solved_in);
        TimeScale { longest: times.fold(comparison.limit.max(10.0 * SHORTEST), f64::max), end }
    }

    fn at(&self, seconds: f64) -> f64 {
        self.end * (seconds / SHORTEST).max(1.0).ln() / (self.longest / SHORTEST).ln()
    }

    fn axis(&self, title: String) -> Axis {
        let powers = (-3..).map(|exponent| (10f64.powi(exponent), (-exponent).max(0) as usize));
        let powers = powers.take_while(|&(seconds, _)| seconds <= self.longest);
        let ticks =
            powers.map(|(seconds, digits)| (self.at(seconds), format!("{seconds:.digits$}")));
        Axis { title, ticks: ticks.collect() }
    }
}

/// An axis from 0 to a round number that is at least `largest`, and that number.
fn count_axis(title: &str, largest: usize) -> (Axis, f64) {
    let steps = (0..18).flat_map(|exponent| [1, 2, 5].map(|digit| digit * 10usize.pow(exponent)));
    let step = steps.into_iter().find(|step| step * 10 >= largest).unwrap_or(largest);
    let end = largest.max(1).next_multiple_of(step);
    let ticks = (0..=end).step_by(step).map(|count| (count as f64 / end as f64, count.to_string()));
    (Axis { title: title.into(), ticks: ticks.collect() }, end as f64)
}

/// For each engine, how many files it solves within each time.
pub(crate) fn cactus(comparison: &Comparison) -> String {
    let mut scores: Vec<_> = comparison.scores().enumerate().collect();
    scores.sort_by_key(|(_, score)| Reverse(score.times.len()));
    let labels: Vec<String> =
        scores.iter().map(|(_, s)| format!("{} ({})", s.engine, s.times.len())).collect();
    let widest = labels.iter().map(|label| printable(label).width()).max().unwrap_or(0);
    let most = scores.first().map_or(0, |(_, score)| score.times.len());
    let (across, end) = count_axis(&format!("files solved, of {}", comparison.files.len()), most);
    let scale = TimeScale::new(comparison, 1.0);
    let margin = 40.0 + PIXELS_PER_CHARACTER * widest as f64;
    let mut chart = Chart::new(1.7, margin, &across, &scale.axis("seconds a file".into()));
    for (row, ((series, score), label)) in scores.iter().zip(&labels).enumerate() {
        let counted = || (1u32..).zip(&score.times);
        let points: Vec<_> = counted().map(|(n, &t)| (f64::from(n) / end, scale.at(t))).collect();
        chart.curve(*series, &points);
        for ((count, time), &point) in counted().zip(&points) {
            chart.marker(*series, point, &format!("{}: {count} within {time:.3} s", score.engine));
        }
        chart.legend(row, *series, label);
    }
    chart.finish("Files solved within each time")
}

/// Each file at the times that the two `engines` take.
pub(super) fn scatter(comparison: &Comparison, engines: [&str; 2]) -> String {
    let scale = TimeScale::new(comparison, LIMIT_AT);
    let [across, up] = engines.map(|engine| {
        let mut axis = scale.axis(format!("{engine}, seconds"));
        axis.ticks.push((1.0, "none".into()));
        axis
    });
    let mut chart = Chart::new(1.0, 100.0, &across, &up);
    chart.line(&[(0.0, 0.0), (1.0, 1.0)], r##"stroke="#888" stroke-dasharray="4 4""##);
    let kinds = ["true", "false", "unsolved"];
    kinds.iter().enumerate().for_each(|(series, kind)| chart.legend(series, series, kind));
    for (file, runs) in &comparison.files {
        let runs = engines.map(|engine| runs.iter().find(|run| run.engine == engine));
        let times = runs.map(|run| run.and_then(Run::solved_in));
        let [x, y] = times.map(|time| time.map_or(1.0, |time| scale.at(time)));
        let says = |value| runs.iter().flatten().any(|run| run.ending == Ending::Decided(value));
        let series = [true, false].into_iter().position(says).unwrap_or(2);
        let [first, second] = times.map(|t| t.map_or("no answer".into(), |t| format!("{t:.3} s")));
        let title = format!("{file}: {} {first}, {} {second}", engines[0], engines[1]);
        chart.marker(series, (x, y), &title);
    }
    chart.finish(&format!("{} against {}", engines[0], engines[1]))
}
