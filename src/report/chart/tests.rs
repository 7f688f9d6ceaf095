//! Whole figures, read back from the rendered files.

use std::process::Command;

use resvg::tiny_skia::Pixmap;
use resvg::usvg::{self, roxmltree};

use super::*;

const AWKWARD: &str = "<script>&\"' =1+1 \\input{x} $a_b^c$ %#~ -- \u{1} é 中";

const PAGE: Size = Size { width: Some(140.0 / 25.4), panels_per_row: None, font_size: Some(9.0) };

fn text(figure: &Figure, format: Format, size: Size) -> String {
    String::from_utf8_lossy(&figure.render(format, size).unwrap()).into_owned()
}

/// Log-log steps that fall at `rate` decades for each square root of t.
fn staircase(steps: u32, start: f64, rate: f64) -> Vec<(f64, f64)> {
    (1..=steps).map(f64::from).map(|t| (libm::log10(t), start - rate * t.sqrt().floor())).collect()
}

fn convergence(name: &str, objectives: usize, steps: u32) -> Panel {
    let names = (1..=objectives).map(|j| Label::markup(&format!("r_{j}"))).chain(["ε".into()]);
    let mut series = Vec::new();
    for (j, name) in names.enumerate() {
        let (colour, rate) = (Colour::Index(j), 0.5 / (j + 1) as f64);
        let measure = Series::new(name.clone(), colour, Style::Solid, staircase(steps, -0.3, rate));
        let bound = Series::new(name + " bound", colour, Style::Dashed, staircase(steps, 0.5, 0.8 * rate));
        series.extend([measure.steps().symbol(Shape::nth(j)), bound.steps().group("stated")]);
    }
    let end = libm::log10(f64::from(steps));
    series.push(Series::new("Ψ", Colour::Neutral, Style::Dotted, vec![(0.0, -0.52), (end, -0.52)]));
    let (x, y) = series[0].points[steps as usize * 9 / 10];
    let marks = vec![Mark { x, y, label: "first violation".into(), caption: "t = 163".into(), group: None }];
    let (title, x, y) = (Label::from(name) + ": n = 1, Ψ = 0.300", Axis::log("iteration t"), Axis::log("loss and ε"));
    Panel { title, x, y, series, marks, ..Panel::default() }
}

fn figure(columns: usize, panels: impl IntoIterator<Item = Panel>) -> Figure {
    let note = Some(Label::markup("K = 3, h_max = t^{1/2}, δ = 10^-5."));
    Figure { title: "Measures and their bounds".into(), note, columns, panels: panels.into_iter().collect() }
}

fn curve(y: Axis, title: &str, values: &[f64]) -> Panel {
    let points = values.iter().enumerate().map(|(i, &y)| (i as f64, y)).collect();
    let series = vec![Series::new("curve", Colour::Index(0), Style::Solid, points).steps()];
    Panel { title: title.into(), x: Axis::linear("x"), y, series, ..Panel::default() }
}

fn extremes() -> Figure {
    let zero = f64::NEG_INFINITY;
    let cases: [(&str, &[f64]); 7] = [
        ("empty", &[]),
        ("one point", &[-3.0]),
        ("constant", &[-2.5, -2.5]),
        ("all zero", &[zero, zero]),
        ("down to zero", &[-1.0, -200.0, -400.0, zero, zero]),
        ("tiny", &[0.0, -1e13, -1e14, -1e14]),
        ("gaps", &[f64::INFINITY, 1.0, 0.0, f64::NAN, -1.0, -2.0]),
    ];
    let cut = curve(Axis::log("y").range(-3.0, 0.0), "cut off", &[1.0, -1.0, -3.2, -2.0, zero, zero]);
    figure(4, cases.map(|(title, values)| curve(Axis::log("y"), title, values)).into_iter().chain([cut]))
}

fn fronts() -> Figure {
    let front = |j: usize| {
        let points = (0..=12).map(|i| f64::from(i) / 12.0).map(|u| (u * u + 0.1 * j as f64, (1.0 - u) * (1.0 - u)));
        Series::new(format!("front {j}"), Colour::Index(j), Style::Markers(Shape::nth(j)), points.collect())
    };
    let [x, y] = ["f_1", "f_2"].map(|name| Axis::linear(Label::markup(name)));
    let scatter = Panel { title: "objectives".into(), x, y, series: (0..5).map(front).collect(), ..Panel::default() };
    let side = |i: i32| (f64::from(i) / 1.5 - 1.0, f64::from(i + 1) / 1.5 - 1.0);
    let rects = (0..9).map(|i| Rect { x: side(i % 3), y: side(i / 3), fill: (i == 7).then_some(Colour::Index(1)) });
    let [x, y] = ["x₁", "x₂"].map(|name| Axis::linear(name).range(-1.0, 1.0));
    figure(
        2,
        [Panel { title: "cells".into(), x, y, rects: rects.collect(), square: true, ..Panel::default() }, scatter],
    )
}

fn awkward() -> Figure {
    let long = "a_very_long_name_".repeat(12);
    let mut figure = figure(3, [AWKWARD, &long, "short"].map(|name| convergence(name, 2, 200)));
    figure.title = format!("{AWKWARD} {long}").into();
    figure.panels[0].series[0].label = AWKWARD.into();
    figure.panels[0].series[0].group = Some(AWKWARD.into());
    figure.panels[1].series[0].label = long.as_str().into();
    figure.panels[1].marks[0].caption = long.as_str().into();
    figure.panels[1].y.label = long.into();
    figure.note = Some(('¡'..='ž').chain('Α'..='ω').collect::<String>().into());
    figure
}

/// Just under the most points that TeX is given.
fn crowded() -> Figure {
    let zigzag: Vec<f64> = (0..390).map(|i| f64::from(i * i % 17)).collect();
    figure(5, vec![curve(Axis::linear("y"), "zigzag", &zigzag); 50])
}

fn eight(steps: u32) -> Figure {
    figure(4, ('a'..='h').map(|name| convergence(&name.to_string(), 2, steps)))
}

fn gallery() -> Vec<(&'static str, Figure)> {
    vec![
        ("eight", eight(180)),
        ("ten-objectives", figure(4, [convergence("b", 10, 400)])),
        ("forty", figure(5, (0..40).map(|i| convergence(&i.to_string(), 2, 20 + 120 * i)))),
        ("extremes", extremes()),
        ("fronts", fronts()),
        ("awkward", awkward()),
        ("crowded", crowded()),
        ("nothing", figure(0, [])),
    ]
}

fn of_class<'a>(document: &'a roxmltree::Document, class: &str) -> Vec<roxmltree::Node<'a, 'a>> {
    document.descendants().filter(|node| node.attribute("class") == Some(class)).collect()
}

#[test]
fn nothing_leaves_the_page_and_no_two_texts_overlap() {
    fn collect(group: &usvg::Group, texts: &mut Vec<usvg::Rect>) {
        for node in group.children() {
            match node {
                usvg::Node::Group(group) => collect(group, texts),
                usvg::Node::Text(text) => texts.extend(text.flattened().bounding_box().transform(text.abs_transform())),
                _ => {}
            }
        }
    }
    let usual = gallery().into_iter().map(|(name, figure)| (name, figure, Size::default()));
    let column = Size { width: Some(3.3), font_size: Some(9.0), ..Size::default() };
    for (name, figure, size) in usual.chain([("page", eight(50), PAGE), ("column", awkward(), column)]) {
        let tree = convert::parse(&text(&figure, Format::Svg, size)).unwrap();
        let mut texts = Vec::new();
        collect(tree.root(), &mut texts);
        assert!(texts.len() >= 2 + 5 * figure.panels.len(), "{name}");
        for (i, text) in texts.iter().enumerate() {
            assert!(text.left() > 0.0 && text.right() < tree.size().width(), "{name}: {text:?}");
            assert!(text.top() > 0.0 && text.bottom() < tree.size().height(), "{name}: {text:?}");
            assert!(texts[..i].iter().all(|other| other.intersect(text).is_none()), "{name}: {text:?}");
        }
    }
}

#[test]
fn the_data_attributes_lead_back_to_the_values() {
    let points = vec![(3.0, -400.0), (7.5, -20.0), (5.0, f64::NEG_INFINITY)];
    let series = vec![Series::new("s", Colour::Neutral, Style::Markers(Shape::Circle), points.clone())];
    let svg = figure(1, [Panel { y: Axis::log("y"), series, ..Panel::default() }]).svg().unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let numbers = |node: roxmltree::Node, name: &str| -> Vec<f64> {
        node.attribute(name).unwrap().split(' ').map(|number| number.parse().unwrap()).collect()
    };
    let panel = of_class(&document, "panel")[0];
    let [plot, x, y] = ["data-plot", "data-x-range", "data-y-range"].map(|name| numbers(panel, name));
    let circles: Vec<_> = panel.descendants().filter(|node| node.has_tag_name("circle")).collect();
    for (&circle, point) in circles[..2].iter().zip(points) {
        let across = (numbers(circle, "cx")[0] - plot[0]) / plot[2];
        let down = (numbers(circle, "cy")[0] - plot[1]) / plot[3];
        assert!((across - (point.0 - x[0]) / (x[1] - x[0])).abs() <= 1.0 / plot[2]);
        assert!((down - (y[1] - point.1) / (y[1] - y[0])).abs() <= 1.0 / plot[3]);
    }
    assert_eq!(numbers(circles[2], "cy"), numbers(panel, "data-y-zero"));
}

#[test]
fn panels_share_one_legend() {
    let svg = eight(50).svg().unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    let keys: Vec<_> = of_class(&document, "key").iter().filter_map(|key| key.attribute("data-label")).collect();
    assert_eq!(keys, ["r_1", "r_1 bound", "r_2", "r_2 bound", "ε", "ε bound", "Ψ", "first violation"]);
    let series = of_class(&document, "series");
    assert_eq!(series.iter().filter(|series| series.attribute("data-group") == Some("stated")).count(), 8 * 3);
}

#[test]
fn text_stays_text() {
    let svg = awkward().svg().unwrap();
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")));
    let (series, expected) = (of_class(&document, "series")[0], AWKWARD.replace('\u{1}', "\u{FFFD}"));
    assert_eq!([series.attribute("data-label"), series.attribute("data-group")], [Some(expected.as_str()); 2]);
    assert_eq!(Label::from(r"\x{$_%}中Ψω").latex(), r"\textbackslash{}x\{{\char36}\_\%\}{[U+4E2D]}${\Psi}$${\omega}$");
}

#[test]
fn long_series_make_small_files() {
    assert!(eight(5000).svg().unwrap().len() < 100_000);
}

#[test]
fn every_format_repeats_byte_for_byte() {
    for format in [Format::Svg, Format::Png, Format::Pdf, Format::Tex] {
        assert!(
            fronts().render(format, Size::default()).unwrap() == fronts().render(format, Size::default()).unwrap(),
            "{format:?}"
        );
    }
}

#[test]
fn png_shows_the_series_and_pdf_embeds_the_font() {
    let image = Pixmap::decode_png(&fronts().render(Format::Png, Size::default()).unwrap()).unwrap();
    let blue = image.pixels().iter().filter(|dot| (dot.red(), dot.green(), dot.blue()) == (0x00, 0x72, 0xB2));
    assert!(blue.count() > 1000);
    let pdf = fronts().render(Format::Pdf, Size::default()).unwrap();
    assert!(pdf.starts_with(b"%PDF-") && String::from_utf8_lossy(&pdf).contains("/FontFile2"));
}

#[test]
fn every_format_has_the_width_and_the_font_size_that_were_asked_for() {
    let number = |text: &str, before: &str| -> f64 {
        let rest = text.split_once(before).unwrap().1;
        rest[..rest.find(|c: char| !c.is_ascii_digit() && c != '.').unwrap()].parse().unwrap()
    };
    let (figure, is_near) = (fronts(), |found: f64, wanted: f64| (found / wanted - 1.0).abs() < 1e-3);
    let svg = text(&figure, Format::Svg, PAGE);
    assert!(svg.contains(r#" width="140mm""#));
    let points_per_unit = 140.0 / 25.4 * 72.0 / number(&svg, "viewBox=\"0 0 ");
    let sizes = svg.split("<text ").skip(1).map(|text| number(text, "font-size=\"") * points_per_unit);
    assert!(is_near(sizes.fold(f64::MAX, f64::min), 9.0));
    assert!(is_near(number(&text(&figure, Format::Pdf, PAGE), "/MediaBox [0 0 ") / 72.0 * 25.4, 140.0));

    let png = figure.render(Format::Png, PAGE).unwrap();
    let per_metre = u32::from_be_bytes(png[41..45].try_into().unwrap());
    let dots = Pixmap::decode_png(&png).unwrap().width();
    assert!(&png[37..41] == b"pHYs" && is_near(f64::from(dots) / f64::from(per_metre), 0.14));

    let tex = text(&figure, Format::Tex, PAGE);
    let outline = tex.split_once(r"\path").unwrap().1;
    assert!(is_near((number(outline, "(-") + number(outline, "rectangle (")) / 72.27 * 25.4, 140.0));
    assert!(is_near(number(&tex, r"tick label style={font=\fontsize{"), 9.0));
}

#[test]
fn a_row_has_the_panels_that_were_asked_for_or_else_as_many_as_fit() {
    let per_row = |size| {
        let plots = Layout::of(&eight(10), size, POINTS_PER_INCH).map(|layout| layout.columns);
        plots.map_err(|error| error.to_string())
    };
    assert_eq!([per_row(Size::default()), per_row(PAGE)], [Ok(4), Ok(2)]);
    assert_eq!(per_row(Size { panels_per_row: Some(3), ..PAGE }), Ok(3));
    assert!(per_row(Size { panels_per_row: Some(8), ..PAGE }).unwrap_err().contains("lower panels_per_row"));
    assert!(["140", "wide", "1mm", "NaNmm", "-9cm", "infin"].iter().all(|text| Size::read_width(text).is_err()));
    assert_eq!(["5.08 cm", "2in", "144.54pt"].map(|text| Size::read_width(text).unwrap() as f32), [2.0; 3]);
}

#[test]
fn a_figure_past_the_limits_of_png_or_tex_is_refused() {
    let tall = figure(1, vec![Panel::default(); 200]);
    for format in [Format::Png, Format::Tex] {
        assert!(tall.render(format, Size::default()).unwrap_err().cause().contains("too large"));
    }
}

/// Leaves every sample figure in every format under target/gallery, to be looked at.
#[test]
#[ignore = "needs pdflatex with pgfplots"]
fn the_gallery_compiles_with_pdflatex() {
    let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("target/gallery");
    std::fs::create_dir_all(&folder).unwrap();
    for (name, figure) in gallery() {
        for format in [Format::Svg, Format::Png, Format::Pdf, Format::Tex] {
            std::fs::write(
                folder.join(name).with_extension(format.extension()),
                figure.render(format, Size::default()).unwrap(),
            )
            .unwrap();
        }
        let arguments =
            ["-halt-on-error", "-interaction=nonstopmode", &format!("-jobname={name}-tex"), &format!("{name}.tex")];
        let run = Command::new("pdflatex").args(arguments).current_dir(&folder).output().unwrap();
        assert!(run.status.success(), "{name}: {}", String::from_utf8_lossy(&run.stdout));
    }
}
