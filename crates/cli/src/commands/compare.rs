use std::collections::BTreeMap;
use std::path::PathBuf;

use clap::Args;
use itertools::Itertools;
use num_traits::ToPrimitive;
use pircheck_optimize::upper_bound;
use pircheck_scheme::internal::compare;
use pircheck_scheme::{Error, Parameters, Rational, bounds};
use pircheck_verify::{CapacityQuestion, Converse, Extended, Options, Report, UpperBound, verify};

use crate::arguments::VerifyFlags;
use crate::files::Staged;
use crate::grid::{GridFlags, Point, Subject};
use crate::render::notes;
use crate::render::number::fixed;
use crate::render::plot::{Plot, Series, Standing};
use crate::render::prose::counted;
use crate::render::sheet::{self, Cell, Format};
use crate::render::staircase;
use crate::render::verdict::failure_of;
use crate::source;
use crate::status::{Failure, Status, require};
use crate::terminal::{self, Progress};

/// Set schemes side by side: measured rate, sub-packets and verdict, beside the known bounds
#[derive(Args)]
#[command(after_help = "\
Examples:
  pircheck compare wang kadhe tian my-table.csv -N 3 -K 5 -M 1
  pircheck compare -N 2 -K 3..15 -M 2 --plot rates.svg --format latex")]
pub struct Compare {
    /// Built-in names, and table files, which stand at their own parameters
    #[arg(value_name = "SCHEME", default_values = ["wang", "kadhe"])]
    schemes: Vec<PathBuf>,
    /// Draw the rate against the one parameter that has a range
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
    /// How to print the table
    #[arg(long, value_enum, default_value = "text")]
    format: Format,
    #[command(flatten)]
    grid: GridFlags,
    #[command(flatten)]
    verify: VerifyFlags,
}

struct Entry {
    point: Point,
    /// The report, or why there is none.
    result: Result<Report, String>,
    /// What no scheme of this size beats, for the question asked.
    bound: UpperBound,
}

/// A comparison has many sizes, so each leaves the slower programs to `bound`.
const SHARE_OF_WORK_FOR_BOUNDS: u64 = 20;

const AXES: [(&str, &str); 3] = [
    ("N", "Number of servers, N"),
    ("K", "Number of messages, K"),
    ("M", "Messages held as side information, M"),
];

fn size(parameters: &Parameters) -> [u32; 3] {
    [parameters.servers, parameters.messages, parameters.side_information]
}

impl Compare {
    pub fn run(self) -> Result<Status, Failure> {
        let options = self.verify.options();
        let mut points = self.grid.points(&self.schemes, false, options.colluding)?;
        if points.iter().all(Point::is_built_in) {
            self.grid.reading.refuse_without_a_table(false)?;
        }
        let figure = self.plot.as_ref().map(|path| {
            require(path.extension().is_none_or(|ending| ending.eq_ignore_ascii_case("svg")), || {
                "--plot writes SVG, so name the file .svg; `rsvg-convert -f pdf` makes a PDF of it".into()
            })?;
            source::keep_apart(path, &self.schemes)?;
            Ok::<_, Failure>((varying_axis(&points)?, Staged::new(path)?))
        });
        let figure = figure.transpose()?;
        let names = points.iter().map(|point| point.name.clone()).dedup().collect_vec();
        points.sort_by_key(|point| size(point.parameters()));

        let entries = measure(points, &options)?;
        if let Some((axis, file)) = figure {
            file.holding(&plot(&entries, &names, axis).to_svg())?.commit()?;
        }
        let rows = entries.iter().map(|entry| entry.cells(self.format));
        let table = sheet::render([header(self.format)].into_iter().chain(rows), self.format);
        let key =
            "C(N,K) is the capacity without side information, and C(N,K-M) with S private too.";
        terminal::print(&(table + &sheet::caption(key, self.format)))?;
        for Entry { point, .. } in &entries {
            match (self.format, notes::paragraph(point.notes())) {
                (Format::Text, Some(text)) => {
                    terminal::print(&format!("\n{}: {text}", point.name))?
                }
                _ => terminal::table_notes(&point.name, point.notes()),
            }
        }

        let reasons = entries.iter().filter_map(|entry| entry.result.as_ref().err()).collect_vec();
        if let Some(first) = reasons.first() {
            terminal::note(&format!(
                "{} not verified; at the first, {first}",
                counted(reasons.len(), "point")
            ));
        }
        let status = |entry: &Entry| {
            entry.result.as_ref().map_or(Status::Undecided, |r| Status::of(r.holds()))
        };
        Ok(entries.iter().map(status).max().unwrap_or(Status::Holds))
    }
}

/// The points are in order of size.
fn measure(points: Vec<Point>, options: &Options) -> Result<Vec<Entry>, Failure> {
    let (progress, total) = (Progress::new(), points.len() as u64);
    let mut entries = Vec::new();
    for ([servers, messages, held], points) in
        &points.into_iter().chunk_by(|point| size(point.parameters()))
    {
        let mut checked = Vec::new();
        for point in points {
            let result =
                match point.scheme(&options.limits).and_then(|scheme| verify(&scheme, options)) {
                    Err(Error::TooLarge(reason)) => Err(reason),
                    other => Ok(other?),
                };
            checked.push((point, result));
            progress.advance(total);
        }
        let question = CapacityQuestion::new(servers, messages, held)
            .with_colluding(options.colluding)
            .with_privacy(options.privacy);
        let achieved =
            checked.iter().filter_map(|(_, result)| result.as_ref().ok()?.achieved_rate());
        let mut limits = options.limits;
        limits.work /= SHARE_OF_WORK_FOR_BOUNDS;
        let bound = upper_bound(&question, achieved.max_by(|a, b| compare(a, b)), &limits)?;
        entries.extend(checked.into_iter().map(|(point, result)| Entry {
            point,
            result,
            bound: bound.clone(),
        }));
    }
    Ok(entries)
}

fn header(format: Format) -> Vec<Cell> {
    if format == Format::Csv {
        let names = "scheme,N,K,M,L,rate,rate_decimal,verdict,r_star,capacity,private_side_capacity,upper_bound";
        return names.split(',').map(Cell::text).collect();
    }
    let mut cells = vec![Cell::text("scheme")];
    cells.extend(["N", "K", "M", "L"].map(Cell::math));
    cells.extend([
        Cell::text("rate"),
        Cell::text("verdict"),
        Cell::Math("R*".into(), "R^*".into()),
    ]);
    cells.extend(["C(N,K)", "C(N,K-M)"].map(Cell::math));
    cells.push(Cell::text("proven bound"));
    cells
}

impl Entry {
    /// The measured rate, or else the published one.
    fn rate(&self) -> Option<Rational> {
        match (&self.result, &self.point.subject) {
            (Ok(Report { rate: Extended::Finite(rate), .. }), _) => Some(rate.clone()),
            (Err(_), Subject::BuiltIn(instance, _)) => instance.published_rate(),
            _ => None,
        }
    }

    fn verdict(&self) -> &'static str {
        match &self.result {
            Err(_) if self.rate().is_some() => "not verified: published formula",
            Err(_) => "not verified",
            Ok(report) if report.holds() && report.converse() == Converse::Refuted => {
                "verified: refutes R*"
            }
            Ok(report) => failure_of(report).unwrap_or("verified"),
        }
    }

    fn cells(&self, format: Format) -> Vec<Cell> {
        let parameters = self.point.parameters();
        let [servers, messages, held] = size(parameters);
        let subpackets = self.point.subpackets();
        let mut cells = vec![Cell::text(&self.point.name)];
        cells.extend([servers, messages, held].map(Cell::text));
        cells.push(subpackets.parse().map_or(Cell::text(subpackets), Cell::Fraction));
        let rate = self.rate();
        cells.push(rate.clone().map_or(Cell::text(""), Cell::Measure));
        if format == Format::Csv {
            cells.push(Cell::text(rate.map_or(String::new(), |rate| fixed(&rate, 12))));
        }
        cells.extend([Cell::text(self.verdict()), Cell::Measure(parameters.r_star())]);
        let capacities = [
            bounds::capacity(servers, messages),
            bounds::private_side_capacity(servers, messages, held),
        ];
        cells.extend(capacities.map(Cell::Measure));
        cells.push(match format {
            Format::Csv => Cell::Fraction(self.bound.rate.clone()),
            _ => Cell::upper_bound(&self.bound),
        });
        cells
    }
}

/// The index in [`AXES`] of the one parameter that varies.
fn varying_axis(points: &[Point]) -> Result<usize, Failure> {
    let varies =
        |&axis: &usize| !points.iter().map(|point| size(point.parameters())[axis]).all_equal();
    (0..AXES.len()).filter(varies).exactly_one().map_err(|varying| {
        let names = varying.map(|axis| AXES[axis].0).join(" and ");
        let found = if names.is_empty() { "none does".into() } else { format!("{names} do") };
        Failure::input(format!(
            "--plot needs exactly one of N, K and M to vary, as in -N 2 -K 3..15 -M 2, but {found}"
        ))
    })
}

fn plot(entries: &[Entry], names: &[String], axis: usize) -> Plot {
    let float = |value: Rational| value.to_f64().unwrap_or(0.0);
    let position = |entry: &Entry| size(entry.point.parameters())[axis];
    let series = names.iter().flat_map(|name| {
        let own = entries.iter().filter(|entry| entry.point.name == *name).collect_vec();
        // With several values of L at one size, each L is a curve of its own.
        let several = !own.iter().map(|entry| position(entry)).all_unique();
        let mut curves = BTreeMap::<Option<u32>, Vec<_>>::new();
        for entry in own {
            let standing = match &entry.result {
                Ok(report) if report.holds() => Standing::Verified,
                Ok(_) => Standing::Violated,
                Err(_) => Standing::Unverified,
            };
            if let Some(rate) = entry.rate() {
                let curve = curves.entry(several.then_some(entry.point.parameters().subpackets));
                curve.or_default().push((position(entry), float(rate), standing));
            }
        }
        curves.into_iter().map(move |(subpackets, points)| Series {
            name: subpackets.map_or(name.clone(), |subpackets| format!("{name}, L = {subpackets}")),
            points,
        })
    });
    let sizes = entries.iter().map(|entry| size(entry.point.parameters())).collect_vec();
    let constants =
        entries.iter().take(1).flat_map(|entry| AXES.iter().zip(size(entry.point.parameters())));
    let mut constants = constants.filter(|(named, _)| **named != AXES[axis]);
    Plot {
        title: constants.by_ref().map(|((name, _), value)| format!("{name} = {value}")).join(", "),
        x_label: AXES[axis].1,
        r_star: staircase::corners(&sizes, axis),
        proven: entries
            .iter()
            .map(|entry| (position(entry), float(entry.bound.rate.clone())))
            .dedup()
            .collect(),
        series: series.collect(),
    }
}
