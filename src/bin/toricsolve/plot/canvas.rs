//! The few shapes that the panels are made of, and their style.

use svg::Document;
use svg::node::Node;
use svg::node::element::{Circle, ClipPath, Path, Rectangle, Style, Text, Title};

use crate::output::layout::shortened;

/// In pixels, with `y` growing downwards.
pub type Point = [f64; 2];

/// The colours are Okabe and Ito's, which stay distinct under colour blindness.
const STYLE: &str = "
text{font:11px sans-serif;fill:#222}
.title{font-size:15px;font-weight:bold}.heading{font-size:12px;font-weight:bold}
.note{fill:#666}.tick{font-size:10px;fill:#666}.middle{text-anchor:middle}.end{text-anchor:end}
path{fill:none;stroke-linejoin:round}
.frame{fill:none;stroke:#bbb}.grid{stroke:#ececec}.axis{stroke:#bbb}
.real{fill:#d55e00;stroke:#fff;stroke-width:.7}.complex{fill:#0072b2;fill-opacity:.75}
.fragile{fill:#fff;stroke:#777;stroke-width:1.2}.sample{fill:#fff;stroke:#d55e00;stroke-width:1.4}.multiple{fill:none;stroke:#222}
.e0{color:#009e73}.e1{color:#7b4fa3}.e2{color:#e69f00}.e3{color:#56b4e9}.e4{color:#cc79a7}.e5{color:#555}
.curve{stroke:currentColor;stroke-width:1.6}.solid{fill:currentColor}
.polygon{stroke:currentColor;stroke-width:1.4;fill:currentColor;fill-opacity:.12}
.dashed{stroke-dasharray:5 4}
.branch{stroke:#222;stroke-width:1.8}.unstable{stroke:#777;stroke-width:1.3;stroke-dasharray:5 4}
.mark{fill:currentColor;stroke:#fff;stroke-width:.8}.rule{stroke:currentColor;stroke-dasharray:1 3}
.cone0{fill:#e8eef4}.cone1{fill:#d5e0eb}.cone2{fill:#c3d2e2}
.ray{stroke:#333;stroke-width:1.4}.met{stroke:#d55e00;stroke-width:2.4}.divider{stroke:#fff}
";
/// The classes `e0` and so on.
pub const COLOURS: usize = 6;

#[derive(Clone, Copy)]
pub struct Area {
    pub x: f64,
    pub y: f64,
    pub width: f64,
    pub height: f64,
}

impl Area {
    pub fn right(self) -> f64 {
        self.x + self.width
    }

    pub fn bottom(self) -> f64 {
        self.y + self.height
    }

    pub fn centre(self) -> Point {
        [self.x + self.width / 2.0, self.y + self.height / 2.0]
    }

    /// The point at these fractions of the way from the lower left corner.
    pub fn at(self, [u, v]: [f64; 2]) -> Point {
        [self.x + u * self.width, self.bottom() - v * self.height]
    }

    fn rectangle(self) -> Rectangle {
        let placed = Rectangle::new().set("x", short(self.x)).set("y", short(self.y));
        placed.set("width", short(self.width)).set("height", short(self.height))
    }
}

/// Every text goes through the `svg` crate, which escapes it.
#[derive(Default)]
pub struct Canvas {
    nodes: Vec<Box<dyn Node>>,
}

impl Canvas {
    /// Writes a panel's heading, and returns the square that is left for its contents.
    pub fn panel(&mut self, cell: Area, heading: &str, note: &str) -> Area {
        let inner =
            Area { x: cell.x + 50.0, y: cell.y + 26.0, width: cell.width - 60.0, height: cell.height - 60.0 };
        let room = (inner.width as usize - 6 * note.len()) / 7;
        self.text([inner.x, inner.y - 8.0], "heading", &shortened(heading, room));
        self.text([inner.right(), inner.y - 8.0], "tick end", note);
        inner
    }

    pub fn text(&mut self, [x, y]: Point, class: &str, text: &str) {
        if !text.is_empty() {
            self.add(Text::new(text).set("x", short(x)).set("y", short(y)).set("class", class));
        }
    }

    pub fn dot(&mut self, [x, y]: Point, radius: f64, class: &str) {
        self.add(Circle::new().set("cx", short(x)).set("cy", short(y)).set("r", radius).set("class", class));
    }

    /// Many dots of one colour, as lines of no length with round ends.
    pub fn dots(&mut self, points: impl Iterator<Item = Point>, radius: f64, [red, green, blue]: [u8; 3]) {
        let data: String = points.map(|point| outline(&[point]) + "h.01").collect();
        let style = format!(
            "stroke:#{red:02x}{green:02x}{blue:02x};stroke-width:{};stroke-linecap:round",
            2.0 * radius
        );
        self.add(Path::new().set("d", data).set("style", style));
    }

    pub fn frame(&mut self, area: Area) {
        self.add(area.rectangle().set("class", "frame"));
    }

    /// Joins the points. Repeat the first to close the line.
    pub fn line(&mut self, points: &[Point], class: &str) {
        self.add(Path::new().set("d", outline(points)).set("class", class));
    }

    /// Lines of which only the part in `area` shows.
    pub fn clipped_lines(&mut self, lines: &[Vec<Point>], area: Area, class: &str) {
        let id = format!("clip{}", self.nodes.len());
        let data: String = lines.iter().map(|points| outline(points)).collect();
        self.add(Path::new().set("d", data).set("class", class).set("clip-path", format!("url(#{id})")));
        self.add(ClipPath::new().set("id", id).add(area.rectangle()));
    }

    /// Rectangles of one colour, with no seams between them.
    pub fn tiles(&mut self, tiles: &[Area], [red, green, blue]: [u8; 3]) {
        let corners =
            |tile: &Area| outline(&[[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]].map(|at| tile.at(at)));
        if !tiles.is_empty() {
            let path = Path::new().set("d", tiles.iter().map(corners).collect::<String>());
            self.add(
                path.set("style", format!("fill:#{red:02x}{green:02x}{blue:02x};shape-rendering:crispEdges")),
            );
        }
    }

    pub fn finish(self, [width, height]: Point, title: &str) -> String {
        let mut document = Document::new()
            .set("viewBox", (0, 0, width, height))
            .set("width", width)
            .set("height", height)
            .add(Title::new(title))
            .add(Style::new(STYLE))
            .add(Area { x: 0.0, y: 0.0, width, height }.rectangle().set("fill", "#fff"));
        self.nodes.into_iter().for_each(|node| document.append(node));
        format!("{document}\n")
    }

    fn add(&mut self, node: impl Node) {
        self.nodes.push(Box::new(node));
    }
}

/// A tenth of a pixel is as fine as anyone can see, and keeps the file small.
fn short(x: f64) -> f64 {
    (x * 10.0).round() / 10.0
}

fn outline(points: &[Point]) -> String {
    let step = |(k, &[x, y]): (usize, &Point)| {
        format!("{}{} {}", if k == 0 { 'M' } else { 'L' }, short(x), short(y))
    };
    points.iter().enumerate().map(step).collect()
}
