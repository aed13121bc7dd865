//! Rates against one parameter, as an SVG in black and grey.
//!
//! Floats only place the ink.

use itertools::Itertools;

use crate::Status;

const WIDTH: f64 = 640.0;
const LEFT: f64 = 70.0;
const RIGHT: f64 = WIDTH - 20.0;
const TOP: f64 = 36.0;
const BOTTOM: f64 = 350.0;
const LEGEND_TOP: f64 = BOTTOM + 68.0;
const LEGEND_LINE: f64 = 21.0;
/// More markers than this would hide their line.
const MAX_MARKERS: usize = 60;

const STAIRCASE: &str =
    r##"fill="none" stroke="#b4b4b4" stroke-width="5" stroke-linecap="square""##;
const RULED_OUT: &str = r##"fill="#dcdcdc" stroke="none""##;
const DASHES: [&str; 5] = ["none", "6 4", "1.5 3", "9 3 2 3", "12 6"];
const MARKERS: [&str; 7] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0z",
    "m-3-3h6v6h-6z",
    "m0-4.5l4 7.5h-8z",
    "m0-4.5l4.5 4.5l-4.5 4.5l-4.5-4.5z",
    "m0 4.5l4-7.5h-8z",
    "m-4.5 0l7.5-4v8z",
    "m4.5 0l-7.5-4v8z",
];

/// A value of the parameter, the rate there, and the verdict.
type Point = (u32, f64, Status);

pub struct Plot {
    pub title: String,
    pub x_label: &'static str,
    /// R* at increasing values of the parameter, including those on both sides of each step.
    pub r_star: Vec<(u32, f64)>,
    /// The proven upper bound, at the values where it was worked out.
    pub proven: Vec<(u32, f64)>,
    /// The name and the points of each curve.
    pub series: Vec<(String, Vec<Point>)>,
}

/// A range of values, laid between two coordinates.
struct Axis {
    values: (f64, f64),
    coordinates: (f64, f64),
    step: f64,
}

impl Axis {
    fn new(low: f64, high: f64, least_step: f64, coordinates: (f64, f64)) -> Self {
        let steps = (-3..7).flat_map(|power| [1.0, 2.0, 5.0].map(|m| m * 10f64.powi(power)));
        let mut suitable = steps.filter(|&step| step >= least_step && (high - low) / step <= 10.0);
        Self { values: (low, high), coordinates, step: suitable.next().unwrap_or(high - low) }
    }

    fn at(&self, value: impl Into<f64>) -> f64 {
        let ((low, high), (start, end)) = (self.values, self.coordinates);
        start + (value.into() - low) / (high - low) * (end - start)
    }

    fn ticks(&self) -> impl Iterator<Item = (f64, String)> {
        let (first, last) = (self.values.0 / self.step, self.values.1 / self.step);
        let places = [1.0, 0.1, 0.01].iter().filter(|&&unit| self.step < unit * 0.99).count();
        let values = (first.ceil() as i64..=last.floor() as i64).map(|n| n as f64 * self.step);
        values.map(move |value| (self.at(value), format!("{value:.places$}")))
    }
}

impl Plot {
    pub fn to_svg(&self) -> String {
        let drawn = self.series.iter().flat_map(|(_, points)| points).map(|&(x, y, _)| (x, y));
        let all = drawn.chain(self.r_star.iter().chain(&self.proven).copied());
        let (values, rates) = all.map(|(value, rate)| (f64::from(value), rate)).unzip();
        let extent = |of: Vec<f64>| of.into_iter().minmax().into_option().unwrap_or((0.0, 1.0));
        let ((first, last), (lowest, highest)) = (extent(values), extent(rates));
        let margin = ((highest - lowest) * 0.06).max(0.005);
        let x = Axis::new(first - 0.5, last + 0.5, 1.0, (LEFT, RIGHT));
        let y = Axis::new(lowest - margin, highest + margin, 0.001, (BOTTOM, TOP));

        let mut svg = self.ruled_out(&x, &y) + &self.frame(&x, &y) + &self.staircase(&x, &y);
        for (index, (_, points)) in self.series.iter().enumerate() {
            let points = points.iter().map(|&(at, rate, status)| (x.at(at), y.at(rate), status));
            svg += &curve(index, &points.collect_vec());
        }
        let (legend, height) = self.legend();
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{WIDTH}\" height=\"{height}\" \
             viewBox=\"0 0 {WIDTH} {height}\" font-family=\"Times New Roman, Times, serif\" font-size=\"16\">\n\
             <rect width=\"{WIDTH}\" height=\"{height}\" fill=\"white\"/>\n{svg}{legend}</svg>\n"
        )
    }

    fn frame(&self, x: &Axis, y: &Axis) -> String {
        let mut svg = String::new();
        for (at, label) in y.ticks() {
            svg += &path(&format!("M{LEFT} {at:.1}H{RIGHT}"), r##"stroke="#e6e6e6""##);
            svg += &text(LEFT - 8.0, at + 5.0, "end", &label);
        }
        for (at, label) in x.ticks() {
            svg += &path(&format!("M{at:.1} {BOTTOM}v5"), r#"stroke="black""#);
            svg += &text(at, BOTTOM + 22.0, "middle", &label);
        }
        let (centre, middle) = ((LEFT + RIGHT) / 2.0, (TOP + BOTTOM) / 2.0);
        let border = format!("M{LEFT} {TOP}H{RIGHT}V{BOTTOM}H{LEFT}z");
        svg += &path(&border, r#"fill="none" stroke="black""#);
        svg += &text(centre, TOP - 12.0, "middle", &self.title);
        svg += &text(centre, BOTTOM + 44.0, "middle", self.x_label);
        let y_label = text(-middle, 20.0, "middle", "Rate");
        svg + &format!("<g transform=\"rotate(-90)\">{}</g>\n", y_label.trim_end())
    }

    /// Shades the rates above the proven bound. Between values that are not neighbours nothing was
    /// worked out, so there the shade is broken.
    fn ruled_out(&self, x: &Axis, y: &Axis) -> String {
        let shade = |run: &[(u32, f64)]| {
            let ((first, first_rate), (last, last_rate)) = (run[0], run[run.len() - 1]);
            let margin = (x.at(0.5) - x.at(0)).max(3.0);
            let (left, start) = ((x.at(first) - margin).max(LEFT), y.at(first_rate));
            let (right, end) = ((x.at(last) + margin).min(RIGHT), y.at(last_rate));
            let edge = run.iter().map(|&(at, rate)| format!("L{:.1} {:.1}", x.at(at), y.at(rate)));
            format!("M{left:.1} {TOP}V{start:.1}{}L{right:.1} {end:.1}V{TOP}z", edge.format(""))
        };
        path(&self.proven.chunk_by(|a, b| a.0 + 1 == b.0).map(shade).join(""), RULED_OUT)
    }

    /// Between two values the step is at the lower rate, as the ceiling in R* has it.
    fn staircase(&self, x: &Axis, y: &Axis) -> String {
        let corner = |&(value, rate): &(u32, f64)| format!("{:.1} {:.1}", x.at(value), y.at(rate));
        let turns = self.r_star.iter().tuple_windows().map(|(from, to): (&(u32, f64), _)| {
            let turn = if to.1 < from.1 { (from.0, to.1) } else { (to.0, from.1) };
            format!("L{}L{}", corner(&turn), corner(to))
        });
        let Some(start) = self.r_star.first().map(corner) else { return String::new() };
        path(&format!("M{start}{}", turns.format("")), STAIRCASE)
    }

    /// The legend, under the axes, and the height of the whole figure.
    fn legend(&self) -> (String, f64) {
        let sample = |y: f64| format!("M{LEFT} {y}h36");
        let (mut svg, mut y) = (String::new(), LEGEND_TOP);
        let symbol = |index, y, status| marker(index, (LEFT + 18.0, y, status));
        let mut entry = |ink: &dyn Fn(f64) -> String, label: &str| {
            svg += &(ink(y) + &text(LEFT + 46.0, y + 5.0, "start", label));
            y += LEGEND_LINE;
        };
        for (index, (name, _)) in self.series.iter().enumerate() {
            entry(&|y| path(&sample(y), &stroke(index)) + &symbol(index, y, Status::Holds), name);
        }
        if !self.r_star.is_empty() {
            entry(&|y| path(&sample(y), STAIRCASE), "R*, the claimed upper bound");
        }
        if !self.proven.is_empty() {
            let patch = |y| path(&format!("M{LEFT} {}h36v14h-36z", y - 7.0), RULED_OUT);
            entry(&patch, "above the proven upper bound");
        }
        for (status, label) in [
            (Status::Undecided, "hollow: the published formula, not verified"),
            (Status::Violated, "crossed: fails a check"),
        ] {
            if self.series.iter().flat_map(|(_, points)| points).any(|point| point.2 == status) {
                entry(&|y| symbol(0, y, status), label);
            }
        }
        (svg, y)
    }
}

fn curve(index: usize, points: &[(f64, f64, Status)]) -> String {
    let line = points.iter().map(|(x, y, _)| format!("{x:.1} {y:.1}")).join("L");
    let stride = points.len().div_ceil(MAX_MARKERS);
    // A point that is not verified always shows it.
    let shown =
        points.iter().enumerate().filter(|(at, p)| at % stride == 0 || p.2 != Status::Holds);
    let markers = shown.map(|(_, &point)| marker(index, point)).join("");
    path(&format!("M{line}"), &stroke(index)) + &markers
}

fn stroke(index: usize) -> String {
    let dashes = DASHES[index % DASHES.len()];
    format!(r#"fill="none" stroke="black" stroke-width="1.2" stroke-dasharray="{dashes}""#)
}

fn marker(index: usize, (x, y, status): (f64, f64, Status)) -> String {
    let (shape, fill) = match status {
        Status::Holds => (MARKERS[index % MARKERS.len()], "black"),
        Status::Undecided => (MARKERS[index % MARKERS.len()], "white"),
        Status::Violated | Status::BadInput => ("m-5-5l10 10m0-10l-10 10", "none"),
    };
    path(&format!("M{x:.1} {y:.1}{shape}"), &format!(r#"fill="{fill}" stroke="black""#))
}

fn path(outline: &str, style: &str) -> String {
    format!("<path d=\"{outline}\" {style}/>\n")
}

fn text(x: f64, y: f64, anchor: &str, words: &str) -> String {
    let words = words.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
    format!("<text x=\"{x:.1}\" y=\"{y:.1}\" text-anchor=\"{anchor}\">{words}</text>\n")
}
