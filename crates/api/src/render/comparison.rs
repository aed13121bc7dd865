//! Schemes side by side, as a table and as a figure.

use std::collections::BTreeMap;

use itertools::Itertools;
use num_traits::ToPrimitive;
use pircheck_scheme::{Error, Parameters, Rational, bounds};
use pircheck_verify::{CapacityQuestion, Converse, Extended, Proviso, Report, UpperBound};

use super::number::fixed;
use super::plot::Plot;
use super::sheet::{Format, Shown};
use super::staircase;
use super::verdict::failure_of;
use crate::status::bad_option;
use crate::{GridPoint, Status};

#[derive(Clone, Debug)]
pub struct Compared {
    pub point: GridPoint,
    /// The report, or the limit that stood in its way.
    pub result: Result<Report, Error>,
    /// What no scheme of this size beats, for the question asked.
    pub bound: Option<UpperBound>,
    /// That question, if the bounds speak of such schemes.
    pub question: Option<CapacityQuestion>,
}

const AXES: [(&str, &str); 3] = [
    ("N", "Number of servers, N"),
    ("K", "Number of messages, K"),
    ("M", "Messages held as side information, M"),
];

pub fn size(parameters: &Parameters) -> [u32; 3] {
    [parameters.servers, parameters.messages, parameters.side_information]
}

pub fn header(format: Format) -> Vec<Shown> {
    if format == Format::Csv {
        let names = "scheme,N,K,M,L,rate,rate_decimal,verdict,r_star,capacity,private_side_capacity,upper_bound";
        return names.split(',').map(Shown::text).collect();
    }
    let mut cells = vec![Shown::text("scheme")];
    cells.extend(["N", "K", "M", "L"].map(Shown::math));
    cells.extend(["rate", "verdict"].map(Shown::text));
    cells.push(Shown::Math("R*".into(), "R^*".into()));
    cells.extend(["C(N,K)", "C(N,K-M)"].map(Shown::math));
    cells.push(Shown::text("proven bound"));
    cells
}

impl Compared {
    pub fn status(&self) -> Status {
        self.result.as_ref().map_or(Status::Undecided, |report| Status::of(report.holds()))
    }

    pub fn provisos(&self) -> &[Proviso] {
        self.result.as_ref().map_or(&[], |report| &report.provisos)
    }

    /// The measured rate, or else the published one.
    fn rate(&self) -> Option<Rational> {
        match &self.result {
            Ok(Report { rate: Extended::Finite(rate), .. }) => Some(rate.clone()),
            Err(_) => self.point.instance()?.published_rate(),
            _ => None,
        }
    }

    fn verdict(&self) -> String {
        match &self.result {
            Err(_) if self.rate().is_some() => "not verified: published formula".into(),
            Err(_) => "not verified".into(),
            Ok(report) if report.holds() && report.converse() == Converse::Refuted => {
                "verified: refutes R*".into()
            }
            Ok(report) => {
                let secret = self
                    .point
                    .narrowed_secret(&report.question)
                    .map(|secret| format!("; the secret is {secret}"));
                failure_of(report).unwrap_or("verified".into()) + &secret.unwrap_or_default()
            }
        }
    }

    pub fn cells(&self, format: Format) -> Vec<Shown> {
        let parameters = self.point.parameters();
        let [servers, messages, held] = size(parameters);
        let subpackets = self.point.subpackets();
        let mut cells = vec![Shown::text(self.point.name())];
        cells.extend([servers, messages, held].map(Shown::text));
        cells.push(subpackets.parse().map_or(Shown::text(subpackets), Shown::Fraction));
        let rate = self.rate();
        cells.push(rate.clone().map_or(Shown::text(""), Shown::Measure));
        if format == Format::Csv {
            cells.push(Shown::text(rate.map_or(String::new(), |rate| fixed(&rate, 12))));
        }
        cells.push(Shown::text(self.verdict()));
        let published = [
            parameters.r_star(),
            bounds::capacity(servers, messages),
            bounds::private_side_capacity(servers, messages, held),
        ];
        cells.extend(published.map(|rate| {
            if self.is_in_first_model() { Shown::Measure(rate) } else { Shown::text("") }
        }));
        cells.push(match (&self.bound, format) {
            (None, _) => Shown::text(""),
            (Some(bound), Format::Csv) => Shown::Fraction(bound.rate.clone()),
            (Some(bound), _) => Shown::upper_bound(bound),
        });
        cells
    }

    fn is_in_first_model(&self) -> bool {
        self.question.is_some_and(|question| question.demands() == 1)
    }
}

/// The index in [`AXES`] of the one parameter that varies.
pub fn varying_axis(points: &[GridPoint]) -> Result<usize, Error> {
    let varies =
        |&axis: &usize| !points.iter().map(|point| size(point.parameters())[axis]).all_equal();
    (0..AXES.len()).filter(varies).exactly_one().map_err(|varying| {
        let names = varying.map(|axis| AXES[axis].0).join(" and ");
        let found = if names.is_empty() { "none does".into() } else { format!("{names} do") };
        bad_option("plot", &format!(" needs exactly one of N, K and M to vary, but {found}"))
    })
}

pub fn plot(entries: &[Compared], names: &[String], axis: usize) -> Plot {
    let float = |value: Rational| value.to_f64().unwrap_or(0.0);
    let coordinates = |entry: &Compared| size(entry.point.parameters());
    let position = |entry: &Compared| coordinates(entry)[axis];
    let mut series = Vec::new();
    for name in names {
        let own = entries.iter().filter(|entry| entry.point.name() == *name);
        // With several values of L at one size, each L is a curve of its own.
        let several = !own.clone().map(position).all_unique();
        let mut curves = BTreeMap::<Option<u32>, Vec<_>>::new();
        for (entry, rate) in own.filter_map(|entry| Some((entry, entry.rate()?))) {
            let curve = curves.entry(several.then_some(entry.point.parameters().subpackets));
            curve.or_default().push((position(entry), float(rate), entry.status()));
        }
        for (subpackets, points) in curves {
            series.push((subpackets.map_or(name.clone(), |l| format!("{name}, L = {l}")), points));
        }
    }
    let with_r_star = entries.iter().filter(|entry| entry.is_in_first_model());
    let sizes = with_r_star.map(coordinates).collect_vec();
    let constants = entries.iter().take(1).flat_map(|entry| AXES.iter().zip(coordinates(entry)));
    let constants = constants.filter(|(named, _)| **named != AXES[axis]);
    // Only what is ruled out for every scheme at that size is shaded.
    let highest_bound = |alike: &[Compared]| {
        let mut bounds = alike.iter().map(|entry| Some(float(entry.bound.as_ref()?.rate.clone())));
        Some((position(&alike[0]), bounds.fold_options(0.0, f64::max)?))
    };
    let of_each_position = entries.chunk_by(|a, b| position(a) == position(b));
    Plot {
        title: constants.map(|((name, _), value)| format!("{name} = {value}")).join(", "),
        x_label: AXES[axis].1,
        r_star: staircase::corners(&sizes, axis),
        proven: of_each_position.filter_map(highest_bound).collect(),
        series,
    }
}
