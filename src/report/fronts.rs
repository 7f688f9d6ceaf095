//! The answer of `indicator` and of `psi`: one measure of each set of a file.

use super::answer::{Budget, Paragraph, Report, Scope};
use super::render::part::{Part, Row, row};
use super::render::record::{Record, at_least, at_most, enclosure, fields, if_any, list, measured};
use crate::input::front_file::Objective;
use crate::input::{FrontFile, PointSet};
use crate::job::rank::order;
use crate::number::Real;
use crate::words::counted;

/// The most sets in the short table.
const MOST_SETS: usize = 24;

/// What is given for each set.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Measure<'a> {
    /// ε against the reference.
    Epsilon,
    /// ε against the true front of the named instance.
    Enclosed(&'a str),
    Psi,
}

pub(crate) struct MeasuredFronts<'a> {
    pub file: &'a FrontFile,
    pub reference: Option<&'a FrontFile>,
    pub measure: Measure<'a>,
    /// One for each set of the file.
    pub values: Vec<Real>,
    /// The points whose ideal and nadir were taken to 0 and 1, if the objectives were scaled.
    pub scale: Option<&'a PointSet>,
}

fn point_count(file: &FrontFile) -> usize {
    file.sets().iter().map(PointSet::point_count).sum()
}

fn objectives(file: &FrontFile) -> Record {
    list(file.objectives.iter().map(|of| fields! { column: of.column, name: of.name, maximized: of.maximized }))
}

/// Such as "a.csv: 5 points; minimising column 2 (cost); maximising column 3".
fn describe(file: &FrontFile) -> String {
    let group = |(verb, wanted): (&str, bool)| {
        let label = |Objective { column, name, .. }: &Objective| match name {
            Some(name) => format!("{column} ({name})"),
            None => column.to_string(),
        };
        let labels: Vec<String> = file.objectives.iter().filter(|of| of.maximized == wanted).map(label).collect();
        let plural = if labels.len() > 1 { "s" } else { "" };
        (!labels.is_empty()).then(|| format!("{verb} column{plural} {}", labels.join(", ")))
    };
    let groups: Vec<String> = [("minimising", false), ("maximising", true)].into_iter().filter_map(group).collect();
    format!("{}: {}; {}", file.source, counted(point_count(file), "point"), groups.join("; "))
}

impl MeasuredFronts<'_> {
    /// The ideal and the nadir point of the scale, with the signs that they have in the file.
    fn corners(&self) -> Option<[Record; 2]> {
        let signed =
            |(value, objective): (Real, &Objective)| Record::Measured(if objective.maximized { -value } else { value });
        let scale = self.scale?;
        Some([scale.ideal(), scale.nadir()].map(|point| list(point.into_iter().zip(&self.file.objectives).map(signed))))
    }

    /// Names come last, so that the other columns are in the same places with and without them.
    fn table(&self, places: std::ops::Range<usize>, digits: usize) -> Part {
        let titles: &[&str] = match self.measure {
            Measure::Epsilon => &["epsilon"],
            Measure::Enclosed(_) => &["epsilon from", "to"],
            Measure::Psi => &["psi"],
        };
        let names = self.file.set_names();
        let header =
            ["set", "points", "non-dominated"].iter().chain(titles).copied().chain(names.first().map(|_| "name"));
        let cells = |place: usize| -> Row {
            let (set, value) = (&self.file.sets()[place], &self.values[place]);
            let counts = [self.file.set_numbers()[place], set.point_count(), set.nondominated().len()];
            let values = if titles.len() > 1 { vec![at_least(value), at_most(value)] } else { vec![measured(value)] };
            let name = names.get(place).map(|name| name.replace(char::is_control, " "));
            counts
                .iter()
                .map(usize::to_string)
                .chain(values.iter().map(|value| value.cell(digits)))
                .chain(name)
                .collect()
        };
        Part::Table { rows: [row(header)].into_iter().chain(places.map(cells)).collect(), labels: 0 }
    }
}

impl Report for MeasuredFronts<'_> {
    fn statements(&self) -> Vec<Paragraph> {
        let (symbol, against, instance) = match self.measure {
            Measure::Epsilon => ("ε", format!(" against {}", self.reference.unwrap_or(self.file).source), None),
            Measure::Enclosed(name) => ("ε", format!(" against the true front of {name}"), Some(name)),
            Measure::Psi => ("the conflict dimension Ψ", String::new(), None),
        };
        let (values, scope) = (&self.values, Scope::new(instance, Budget::Any));
        let least = values.iter().cloned().reduce(|least, value| least.min(&value));
        let most = Real::largest(values);
        // A set is named only if it is certainly the least, or the most.
        let place_of = |wanted: std::cmp::Ordering| {
            let mut places = 0..values.len();
            let beats = |a: usize, b: usize| a == b || order(Some(&values[a]), Some(&values[b])) == wanted;
            let found = places.clone().reduce(|best, place| if beats(place, best) { place } else { best })?;
            places.all(|other| beats(found, other)).then(|| self.file.set_numbers()[found])
        };
        let is_one_value = measured(&least).words(4) == measured(&most).words(4);
        let template = match values.len() {
            1 => "For {file}{_against}, {measure} is {least}",
            _ if is_one_value => "For all {sets} sets of {file}{_against}, {measure} is {least}",
            _ => "For the {sets} sets of {file}{_against}, {measure} is {least} at the least and {most} at the most",
        };
        let range = fields! {
            file: self.file.source, _against: against, measure: symbol, sets: values.len(), least: measured(&least), most: measured(&most),
        };
        let mut statements = vec![scope.states("measure", template, range).with_digits(4)];
        let ends = [
            ("least", std::cmp::Ordering::Less, "Set {set} has the least"),
            ("most", std::cmp::Ordering::Greater, "Set {set} has the most"),
        ];
        let ends = ends.into_iter().filter(|_| !is_one_value);
        statements.extend(ends.filter_map(|(kind, wanted, template)| {
            Some(scope.states(kind, template, fields! { set: place_of(wanted)? }))
        }));
        let meaning = match self.measure {
            Measure::Epsilon => "Improve every objective by ε, and each point of the reference is matched or beaten",
            Measure::Enclosed(_) => "Improve every objective by ε, and each point of that front is matched or beaten",
            Measure::Psi => {
                "Ψ is the ε of each objective's best point against all the points, and 0 if nothing conflicts"
            }
        };
        statements.push(scope.states("meaning", meaning, fields! {}));
        vec![statements]
    }

    fn body(&self, digits: Option<usize>) -> Vec<Part> {
        let digits = digits.unwrap_or(12);
        let omission = (self.values.len() > MOST_SETS)
            .then(|| format!("These are the first {MOST_SETS} sets. --details prints all."));
        let scaling = self.corners().map(|corners| {
            let [ideal, nadir] = corners.map(|point| point.cell(digits));
            format!("normalised: the ideal point ({ideal}) is 0 and the nadir point ({nadir}) is 1")
        });
        let notes =
            omission.into_iter().chain([self.file].into_iter().chain(self.reference).map(describe)).chain(scaling);
        [self.table(0..self.values.len().min(MOST_SETS), digits)]
            .into_iter()
            .chain(notes.map(Part::Paragraph))
            .collect()
    }

    fn more(&self, digits: usize) -> Vec<Part> {
        Vec::from_iter((self.values.len() > MOST_SETS).then(|| self.table(MOST_SETS..self.values.len(), digits)))
    }

    fn record(&self) -> Record {
        let set = |(place, (set, value)): (usize, (&PointSet, &Real))| {
            // The number is given only if an empty set before it makes that differ from its place.
            let number = Some(self.file.set_numbers()[place]).filter(|&number| number != place + 1);
            let counts = fields! {
                set: if_any(number), name: if_any(self.file.set_names().get(place)), points: set.point_count(),
                nondominated: set.nondominated().len(),
            };
            counts.and(match self.measure {
                Measure::Epsilon => fields! { epsilon: measured(value) },
                Measure::Enclosed(_) => fields! { epsilon: measured(value), epsilon_enclosure: enclosure(value) },
                Measure::Psi => fields! { psi: measured(value) },
            })
        };
        fields! {
            objectives: objectives(self.file), sets: list(self.file.sets().iter().zip(&self.values).enumerate().map(set)),
            reference: if_any(self.reference.map(|file| fields! { points: point_count(file), objectives: objectives(file) })),
            normalized: if_any(self.corners().map(|[ideal, nadir]| fields! { ideal: ideal, nadir: nadir })),
        }
    }
}
