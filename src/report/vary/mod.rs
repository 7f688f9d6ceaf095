//! The answer of `vary`.

mod figure;
mod findings;
mod table;

use base64::Engine;

use super::answer::{Paragraph, Report, answers};
use super::chart::{Figure, Format, Size};
use super::escape::escape;
use super::page::{Page, fill};
use super::render::folder::Destination;
use super::render::part::Part;
use super::render::record::{Record, at_least, at_most, enclosure, fields, list, measured};
use super::wording::study_title;
use crate::Result;
use crate::job::vary::{Parameter, Variation, VariationRow};
use crate::number::{Real, rational};
use crate::words::counted;

const TEMPLATE: &str = include_str!("../../../assets/report/vary.html");
const STYLE: &str = include_str!("../../../assets/report/report.css");

/// The most instances that have sentences of their own, and the most that the page draws.
const MOST_DESCRIBED: usize = 8;
const MOST_DRAWN: usize = 48;

/// A quantity that the table and the figure show.
#[derive(Clone, Copy, PartialEq)]
enum Column {
    Psi,
    Epsilon,
    Stated,
    Guaranteed,
    Promised,
    Floor,
}

impl Column {
    fn of(self, row: &VariationRow) -> Option<&Real> {
        match self {
            Self::Psi => row.psi.as_ref(),
            Self::Epsilon => row.epsilon.as_ref(),
            Self::Stated => row.stated.as_ref(),
            Self::Guaranteed => row.guaranteed.as_ref(),
            Self::Promised => row.promised.as_ref(),
            Self::Floor => row.floor.as_ref(),
        }
    }

    /// The row's value, with the way to round it.
    fn record(self, row: &VariationRow) -> Record {
        match self {
            Self::Psi | Self::Epsilon => enclosure(self.of(row)),
            Self::Stated | Self::Guaranteed | Self::Promised => at_most(self.of(row)),
            Self::Floor => at_least(self.of(row)),
        }
    }

    fn label(self, variation: &Variation) -> &str {
        match self {
            Self::Psi => "Ψ",
            Self::Epsilon => "true ε",
            Self::Stated => variation.paper().map_or("", |model| model.label()),
            Self::Guaranteed => "proved on the run",
            Self::Promised => "proved with no run",
            Self::Floor => "floor",
        }
    }
}

fn title(variation: &Variation) -> String {
    match variation.over.parameter {
        Parameter::Samples => "The estimate of Ψ against its samples".to_owned(),
        Parameter::Iterations => "The bounds on ε against t".to_owned(),
        Parameter::Distance => "ε and its bounds against Ψ".to_owned(),
        Parameter::Budget => "ε and its bounds against the budget".to_owned(),
        Parameter::Alpha => "ε and its bounds against α".to_owned(),
        _ => format!("ε and its bounds against {}", variation.over.name()),
    }
}

/// What stays fixed.
fn setting(Variation { study, over, seed, .. }: &Variation) -> String {
    let (algorithm, parameter) = (&study.algorithm, over.parameter);
    if parameter == Parameter::Samples {
        return format!("On {}: {}, from seed {seed} on.", study_title(study), counted(over.repeats, "repeat"));
    }
    let definition = format!(" where {} = {}", over.name(), rational::exact_text(&over.values()[0]));
    let hmax =
        over.define_in(algorithm.hmax.text()).replace(&format!("{definition},"), " where").replace(&definition, "");
    let settings = [
        (true, algorithm.method().title().to_owned()),
        (parameter != Parameter::K, format!("K = {}", algorithm.k)),
        (algorithm.method().has_sweeps(), format!("hmax = {hmax}")),
        (![Parameter::Budget, Parameter::Iterations].contains(&parameter), counted(algorithm.budget, "evaluation")),
    ];
    let settings: Vec<_> = settings.into_iter().filter_map(|(is_fixed, text)| is_fixed.then_some(text)).collect();
    format!("On {}: {}.", study_title(study), settings.join(", "))
}

fn row_record(variation: &Variation, row: &VariationRow) -> Record {
    let value = match variation.over.parameter.is_count() {
        true => Record::Count(row.value.to_integer()),
        false => Record::Fraction(row.value.clone()),
    };
    let estimates = list(row.psi_sampled.iter().map(|&estimate| Record::Estimate(estimate)));
    fields! {
        instance: row.instance, value: value, psi: Column::Psi.record(row), evaluations: row.evaluations,
        epsilon: measured(&row.epsilon), epsilon_enclosure: Column::Epsilon.record(row), floor: Column::Floor.record(row),
        stated: Column::Stated.record(row), guaranteed: Column::Guaranteed.record(row),
        promised: Column::Promised.record(row), psi_sampled: Some(estimates).filter(|_| !row.psi_sampled.is_empty()),
        gap: row.gap.as_ref().map(|error| error.cause()),
    }
}

/// `report.html`. Each panel is a picture of its own, as wide as a phone, so that they can stand in one column.
fn page(variation: &Variation) -> Result<String> {
    let size = Size { width: Some(3.8), font_size: Some(9.75), ..Size::default() };
    let picture = |rows: &Vec<&VariationRow>| {
        let figure = Figure { panels: vec![figure::panel(variation, rows)], ..Figure::default() };
        let source = base64::engine::general_purpose::STANDARD.encode(figure.render(Format::Svg, size)?);
        let name = escape(&rows[0].instance);
        Ok(format!(
            "<img alt=\"The plot of the table's rows for {name}\" src=\"data:image/svg+xml;base64,{source}\">\n"
        ))
    };
    let instances = variation.by_instance();
    let mut pictures = instances.iter().take(MOST_DRAWN).map(picture).collect::<Result<String>>()?;
    if instances.len() > MOST_DRAWN {
        pictures += &format!("<p>These are the first {MOST_DRAWN} instances. The figure in this folder has all.</p>");
    }
    let title = title(variation);
    let summary: String =
        variation.answer().paragraphs().into_iter().map(|text| Part::Paragraph(text).html()).collect();
    let table: String = variation.body(None).iter().map(Part::html).collect();
    let slots = [("title", &*escape(&title)), ("summary", &summary), ("pictures", &pictures), ("table", &table)];
    let (body, data) = (&fill(TEMPLATE, &slots), &serde_json::Value::Null);
    Ok(Page { title: &title, style: STYLE, body, data, modules: &["offerThemes();"] }.html())
}

answers!(Variation, details, to_json, write);

impl Variation {
    /// The figure, as SVG.
    pub fn svg(&self) -> Result<String> {
        figure::of(self).svg()
    }
}

impl Report for Variation {
    fn statements(&self) -> Vec<Paragraph> {
        (0..self.study.instances.len().min(MOST_DESCRIBED)).map(|instance| findings::of(self, instance)).collect()
    }

    fn body(&self, _: Option<usize>) -> Vec<Part> {
        [table::of(self, 3)].into_iter().chain(table::notes(self).map(Part::Paragraph)).collect()
    }

    fn more(&self, digits: usize) -> Vec<Part> {
        vec![table::of(self, digits)]
    }

    fn record(&self) -> Record {
        let rows = list(self.rows.iter().map(|row| row_record(self, row)));
        fields! { study: self.study.name, over: self.over.name(), seed: self.seed, rows: rows }
    }

    fn figure(&self, stem: &str) -> Option<Figure> {
        (stem == "vary").then(|| figure::of(self))
    }

    fn files(&self, destination: &Destination) -> Result<()> {
        destination.text("vary.csv", table::csv(self, destination.digits))?;
        destination.text("vary.tex", self.answer().to_latex(&title(self)))?;
        destination.text("vary.json", self.to_json(destination.digits))?;
        destination.text("report.html", page(self)?)?;
        let figure = figure::of(self);
        destination.formats.iter().try_for_each(|&format| {
            // The table has the name vary.tex.
            let stem = if format == Format::Tex { "vary.figure" } else { "vary" };
            destination.clone().with_formats(&[format]).figure(stem, &figure)
        })
    }
}
