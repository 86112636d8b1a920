//! A figure as data: panels of marks, a legend, and the numbers behind them.

use plotters::style::RGBColor;

use super::axis::Axis;
use super::table::Table;

// The palette of Okabe and Ito, which stays distinct under colour blindness.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const VERMILION: RGBColor = RGBColor(213, 94, 0);
pub const GREEN: RGBColor = RGBColor(0, 158, 115);
pub const PURPLE: RGBColor = RGBColor(204, 121, 167);
pub const SKY: RGBColor = RGBColor(86, 180, 233);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const INK: RGBColor = RGBColor(0, 0, 0);
pub const GREY: RGBColor = RGBColor(110, 110, 110);
pub const FAINT: RGBColor = RGBColor(218, 218, 218);

pub type Spot = (f64, f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    /// One arrowhead, halfway along the spots, that points from the first to the last.
    Arrow,
    /// Dots, one of which carries this number. Unlike shapes and colours, numbers do not run out.
    Numbered(usize),
}

/// How a mark is drawn. Sizes are in points.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Style {
    pub colour: RGBColor,
    /// The width of the line through the spots; 0 for none.
    pub line: f64,
    pub dashed: bool,
    /// A marker's shape and radius, and whether it is solid.
    pub marker: Option<(Shape, f64, bool)>,
    /// The opacity of the area inside the spots; 0 for none.
    pub fill: f64,
    /// Whether the mark gets thinner on a crowded map.
    pub shrinks: bool,
}

impl Style {
    pub const fn line(colour: RGBColor, line: f64) -> Self {
        Self { colour, line, dashed: false, marker: None, fill: 0.0, shrinks: true }
    }

    pub const fn dashed(colour: RGBColor, line: f64) -> Self {
        Self { dashed: true, ..Self::line(colour, line) }
    }

    pub const fn area(colour: RGBColor, fill: f64) -> Self {
        Self { fill, ..Self::line(colour, 0.0) }
    }

    pub const fn dots(colour: RGBColor, radius: f64) -> Self {
        Self::line(colour, 0.0).marked(Shape::Circle, radius, true)
    }

    pub const fn marked(self, shape: Shape, radius: f64, solid: bool) -> Self {
        Self { marker: Some((shape, radius, solid)), ..self }
    }

    pub const fn unshrinking(self) -> Self {
        Self { shrinks: false, ..self }
    }

    /// The style of one of several series. Any two of the first eight differ in greyscale too.
    /// The later ones are dashed and carry their number.
    pub fn series(index: usize) -> Self {
        let colour = [BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY, INK, GREY][index % 8];
        if index >= 8 {
            return Self::dashed(colour, 0.8).marked(Shape::Numbered(index + 1), 0.9, true);
        }
        let shape = [Shape::Circle, Shape::Square, Shape::Triangle, Shape::Diamond][index % 4];
        Self::line(colour, 0.8).marked(shape, 1.5, (index + index / 4).is_multiple_of(2))
    }
}

/// What stands under a map that is drawn to scale.
pub struct Footer {
    /// How many `unit`s one step along an axis is.
    pub units_per_step: f64,
    /// The scale bar's unit, in the singular and the plural.
    pub unit: [&'static str; 2],
    pub credit: Option<&'static str>,
}

pub struct Panel {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub marks: Vec<(Style, Vec<Spot>)>,
    /// Text, centred on its spot.
    pub labels: Vec<(String, Spot)>,
    pub footer: Option<Footer>,
}

impl Panel {
    pub fn new(title: impl Into<String>, x: Axis, y: Axis) -> Self {
        Self { title: title.into(), x, y, marks: Vec::new(), labels: Vec::new(), footer: None }
    }

    pub fn draw(&mut self, style: Style, spots: impl IntoIterator<Item = Spot>) {
        self.marks.push((style, spots.into_iter().collect()));
    }

    pub fn label(&mut self, text: impl Into<String>, at: Spot) {
        self.labels.push((text.into(), at));
    }
}

/// How the panels are set out.
#[derive(Clone, Copy)]
pub enum Layout {
    /// Plots with ticks. Panels that come in pairs stand side by side in one column's width, and
    /// one above the other in two.
    Charts { paired: bool },
    /// Drawings with equal scales and no axes, this many to a row in one and two columns' width.
    Maps([usize; 2]),
}

pub struct Figure {
    /// The titles of the x and y axes.
    pub titles: [String; 2],
    pub layout: Layout,
    pub panels: Vec<Panel>,
    pub legend: Vec<(String, Style)>,
    /// The numbers that are drawn. Its name and caption are the figure's.
    pub data: Table,
}

impl Figure {
    pub fn charts(
        data: Table,
        x_title: &str,
        y_title: &str,
        panels: Vec<Panel>,
        paired: bool,
    ) -> Self {
        let (titles, layout) = ([x_title.into(), y_title.into()], Layout::Charts { paired });
        Self { titles, layout, panels, legend: Vec::new(), data }
    }

    pub fn maps(data: Table, panels: Vec<Panel>, per_row: [usize; 2]) -> Self {
        Self { layout: Layout::Maps(per_row), ..Self::charts(data, "", "", panels, false) }
    }

    pub fn keyed<Text: Into<String>>(
        mut self,
        legend: impl IntoIterator<Item = (Text, Style)>,
    ) -> Self {
        self.legend.extend(legend.into_iter().map(|(text, style)| (text.into(), style)));
        self
    }
}
