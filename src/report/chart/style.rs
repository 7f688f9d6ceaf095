//! Colours, line patterns and marker shapes. Lengths are in pixels.

/// Okabe and Ito's colours without yellow and black, then six of Paul Tol's. Both sets are made for colour-blind
/// readers; past the first six, add a symbol too.
const PALETTE: [u32; 12] = [
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0xE69F00, 0x56B4E9, 0x332288, 0x882255, 0x999933, 0x44AA99, 0x663333,
    0xAA4499,
];

pub(super) const MARKER_RADIUS: f64 = 3.0;
pub(super) const RING_RADIUS: f64 = 5.5;
/// The opacity of a box's fill.
pub(super) const TINT: f64 = 0.2;

/// The colour of a series.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Colour {
    /// A place in the palette, which repeats after twelve in ever darker shades.
    Index(usize),
    /// Grey, for reference lines and backgrounds.
    #[default]
    Neutral,
}

impl Colour {
    /// As 0xRRGGBB.
    pub(super) fn rgb(self) -> u32 {
        match self {
            Self::Index(index) => {
                let darker = |channel: u8| (usize::from(channel) * 2 / (2 + index / PALETTE.len())) as u8;
                u32::from_be_bytes(PALETTE[index % PALETTE.len()].to_be_bytes().map(darker))
            }
            Self::Neutral => 0x777777,
        }
    }
}

/// How the points of a series are shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
pub(crate) enum Style {
    #[default]
    Solid,
    Dashed,
    Dotted,
    /// A marker at each point, and no line.
    Markers(Shape),
}

impl Style {
    pub(super) fn line_width(self) -> f64 {
        if self == Self::Dashed { 1.25 } else { 1.5 }
    }

    /// The lengths of a dash and of the gap after it.
    pub(super) fn dashes(self) -> Option<(f64, f64)> {
        match self {
            Self::Dashed => Some((5.0, 3.0)),
            Self::Dotted => Some((1.5, 2.5)),
            Self::Solid | Self::Markers(_) => None,
        }
    }
}

/// The form of a marker.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Shape {
    Circle,
    Square,
    Triangle,
    Diamond,
    TriangleDown,
    /// A small circle, for crowds of points.
    Dot,
}

impl Shape {
    /// Five shapes of like weight, in turn.
    pub(crate) fn nth(index: usize) -> Self {
        [Self::Circle, Self::Square, Self::Triangle, Self::Diamond, Self::TriangleDown][index % 5]
    }

    pub(super) fn radius(self) -> f64 {
        if self == Self::Dot { MARKER_RADIUS / 2.0 } else { MARKER_RADIUS }
    }

    /// The corners in units of the radius, with y downward; none for a round shape.
    pub(super) fn corners(self) -> &'static [(f64, f64)] {
        match self {
            Self::Circle | Self::Dot => &[],
            Self::Square => &[(-0.9, -0.9), (0.9, -0.9), (0.9, 0.9), (-0.9, 0.9)],
            Self::Triangle => &[(0.0, -1.3), (1.2, 0.8), (-1.2, 0.8)],
            Self::Diamond => &[(0.0, -1.3), (1.1, 0.0), (0.0, 1.3), (-1.1, 0.0)],
            Self::TriangleDown => &[(0.0, 1.3), (1.2, -0.8), (-1.2, -0.8)],
        }
    }
}
