//! Decides which pixels of each 8 by 8 cell are ink, and which colours the cell has.

use std::collections::{BTreeMap, BTreeSet};

use super::palette::{BLACK, Colour, NAMES, Palette, WHITE, number_of};
use super::pixels::{Pixels, Point, Rgb};
use super::request::{Kind, Request};

pub const CELL: u32 = 8;
const BRIGHT_BIT: u8 = 0x40;
/// A picture with more than these is a photograph, and comparing them all would take long.
const MOST_SHADES: usize = 256;

/// A cell as the Spectrum has it. The leftmost pixel of a line is bit 7.
#[derive(Clone, Copy, Default)]
pub struct Cell {
    pub ink: [u8; 8],
    pub opaque: [u8; 8],
    pub attribute: u8,
}

/// A cell as it was drawn. What lies beyond its frame's edge is transparent.
struct Drawn {
    corner: Point,
    pixels: [[Option<Rgb>; 8]; 8],
    has_transparency: bool,
}

/// Where a cell is in the picture, and how much of it lies within its frame.
pub type Place = (Point, [u32; 2]);

pub fn cells(pixels: &Pixels, places: &[Place], request: &Request) -> Result<Vec<Cell>, String> {
    let read = places.iter().map(|&place| read(pixels, place, request.transparent));
    let mut drawn = read.collect::<Result<Vec<_>, _>>()?;
    if request.mask.is_some() && !drawn.iter().any(|cell| cell.has_transparency) {
        return Err("it has no transparent pixel to make a mask of; \
                    `transparent=COLOUR` takes a colour for that"
            .into());
    }
    let palette = request.has_attributes.then(|| unify_shades(&mut drawn)).transpose()?;
    check_named_colours(pixels, &drawn, request)?;
    // A font begins with a space, unless its paper is transparent.
    let is_opaque_font = request.kind == Kind::Font && !drawn.iter().any(|it| it.has_transparency);
    let space = drawn[0].pixels[0][0].filter(|_| is_opaque_font);
    let roles = Roles::of(&drawn, request, space)?;
    drawn.iter().map(|cell| roles.convert(cell, palette.as_ref())).collect()
}

/// A name that fits no pixel is most likely meant for one that is not quite that colour. Otherwise
/// it may be for the attributes, or for other frames of the sheet.
fn check_named_colours(pixels: &Pixels, cells: &[Drawn], request: &Request) -> Result<(), String> {
    let named =
        [("ink", request.ink), ("paper", request.paper), ("transparent", request.transparent)];
    let is_absent = |number: u8| pixels.opaque().all(|rgb| number_of(rgb) != Some(number));
    let absent =
        named.into_iter().find_map(|(key, it)| Some((key, it.filter(|&it| is_absent(it))?)));
    let odd = || cells.iter().flat_map(Drawn::opaque).find(|(_, rgb)| number_of(*rgb).is_none());
    match absent.and_then(|absent| Some((absent, odd()?))) {
        Some(((key, number), (point, rgb))) => Err(format!(
            "no pixel is {0}, as `{key}={0}` has it; the one at {point} is {rgb}, which is no \
             colour of the Spectrum's",
            NAMES[usize::from(number)]
        )),
        None => Ok(()),
    }
}

fn read(
    pixels: &Pixels,
    (corner, [width, height]): Place,
    key: Option<u8>,
) -> Result<Drawn, String> {
    let mut cell = Drawn { corner, pixels: [[None; 8]; 8], has_transparency: false };
    for (y, x) in (0..height).flat_map(|y| (0..width).map(move |x| (y, x))) {
        let pixel = pixels.at(Point { x: corner.x + x, y: corner.y + y })?;
        let pixel = pixel.filter(|&rgb| key.is_none() || number_of(rgb) != key);
        cell.pixels[y as usize][x as usize] = pixel;
        cell.has_transparency |= pixel.is_none();
    }
    Ok(cell)
}

impl Drawn {
    fn opaque(&self) -> impl Iterator<Item = (Point, Rgb)> {
        let point = |at: usize| Point {
            x: self.corner.x + at as u32 % CELL,
            y: self.corner.y + at as u32 / CELL,
        };
        let all = self.pixels.as_flattened().iter().enumerate();
        all.filter_map(move |(at, pixel)| Some((point(at), (*pixel)?)))
    }

    fn colours(&self) -> Vec<Rgb> {
        Vec::from_iter(BTreeSet::from_iter(self.opaque().map(|(_, rgb)| rgb)))
    }
}

/// Makes all the pixels of one Spectrum colour alike, and refuses any that is of none.
fn unify_shades(cells: &mut [Drawn]) -> Result<Palette, String> {
    let mut first_places = BTreeMap::new();
    for (point, rgb) in cells.iter().flat_map(Drawn::opaque) {
        if number_of(rgb).is_none() {
            return Err(format!(
                "the pixel at {point} is {rgb}, which is no colour of the Spectrum's"
            ));
        } else if first_places.len() > MOST_SHADES {
            return Err(format!("it has more than {MOST_SHADES} shades, and the Spectrum has 15"));
        }
        first_places.entry(rgb).or_insert(point);
    }
    let used: Vec<Rgb> = first_places.keys().copied().collect();
    let palette = Palette::of(&used);
    for (&one, here) in &first_places {
        if let Some((other, there)) =
            first_places.iter().find(|(it, _)| palette.confuses(one, **it))
        {
            let name = NAMES[usize::from(number_of(one).unwrap_or_default())];
            return Err(format!(
                "{one} at {here} and {other} at {there} are two shades of {name} that the Spectrum \
                 would show alike"
            ));
        }
    }
    let usual = |rgb| used.iter().copied().find(|&it| palette.colour(it) == palette.colour(rgb));
    for pixel in cells.iter_mut().flat_map(|cell| cell.pixels.as_flattened_mut()) {
        *pixel = pixel.and_then(usual);
    }
    Ok(palette)
}

/// Which colours are ink and which are paper, throughout a picture.
struct Roles<'a> {
    request: &'a Request,
    space: Option<Rgb>,
    /// Those that are so in some cell that has two colours.
    inks: BTreeSet<Rgb>,
    papers: BTreeSet<Rgb>,
    /// Those that are alone beside transparency in some cell.
    shapes: BTreeSet<Rgb>,
}

impl<'a> Roles<'a> {
    fn of(cells: &[Drawn], request: &'a Request, space: Option<Rgb>) -> Result<Self, String> {
        let [inks, papers, shapes] = Default::default();
        let mut roles = Self { request, space, inks, papers, shapes };
        let crowded = cells.iter().filter(|cell| cell.colours().len() > 2).count();
        for cell in cells {
            match cell.colours()[..] {
                [only] if cell.has_transparency => drop(roles.shapes.insert(only)),
                [] | [_] => {}
                [one, other]
                    if roles
                        .is_named_ink(one)
                        .is_some_and(|it| roles.is_named_ink(other) == Some(it)) =>
                {
                    let corner = cell.corner;
                    return Err(format!(
                        "the cell at {corner} has {one} and {other}, and both are named as ink or both as paper"
                    ));
                }
                [one, other] => {
                    let [paper, ink] = roles.in_order([one, other]);
                    roles.papers.insert(paper);
                    roles.inks.insert(ink);
                }
                ref colours => return Err(too_many_colours(cell, colours, crowded - 1)),
            }
        }
        Ok(roles)
    }

    /// Whether `rgb` has been named as ink, or as paper.
    fn is_named_ink(&self, rgb: Rgb) -> Option<bool> {
        let is = |named: Option<u8>| named.is_some() && number_of(rgb) == named;
        let is_space = self.space == Some(rgb) && self.request.paper.is_none();
        if is(self.request.ink) {
            Some(true)
        } else {
            (is(self.request.paper) || is_space).then_some(false)
        }
    }

    /// Paper and then ink, which is the lighter unless either has been named.
    fn in_order(&self, mut pair: [Rgb; 2]) -> [Rgb; 2] {
        let rank = |rgb| self.is_named_ink(rgb).map_or(1, |is_ink| 2 * u8::from(is_ink));
        pair.sort_by_key(|&rgb| (rank(rgb), rgb.lightness()));
        pair
    }

    /// Whether the only colour in `cell` is ink.
    fn is_ink_alone(&self, rgb: Rgb, cell: &Drawn) -> bool {
        self.is_named_ink(rgb).unwrap_or_else(|| {
            let Request { kind, ink, paper, mask, .. } = self.request;
            let is_never_ink = !self.inks.contains(&rgb);
            let is_usual_paper = number_of(rgb) == Some(BLACK)
                && paper.is_none()
                && self.space.is_none()
                && is_never_ink
                && !self.shapes.contains(&rgb);
            // Without a mask, paper cannot be told from transparency.
            let is_beside_ink =
                ink.is_some() && is_never_ink && (mask.is_some() || !cell.has_transparency);
            let is_background = is_beside_ink
                || !cell.has_transparency && (*kind == Kind::Screen || is_usual_paper);
            !is_background && (self.inks.contains(&rgb) || !self.papers.contains(&rgb))
        })
    }

    fn convert(&self, drawn: &Drawn, palette: Option<&Palette>) -> Result<Cell, String> {
        let [paper, ink] = match drawn.colours()[..] {
            [one, other] => self.in_order([one, other]).map(Some),
            [only] if self.is_ink_alone(only, drawn) => [None, Some(only)],
            ref colours => [colours.first().copied(), None],
        };
        let bits = |is_set: &dyn Fn(Option<Rgb>) -> bool| {
            drawn
                .pixels
                .map(|line| line.iter().fold(0, |byte, &it| byte << 1 | u8::from(is_set(it))))
        };
        let (is_ink, is_opaque) = (|it| ink.is_some() && it == ink, |it: Option<Rgb>| it.is_some());
        let colour = |rgb: Option<Rgb>| palette?.colour(rgb?);
        let attribute = self.attribute(colour(paper), colour(ink)).ok_or_else(|| {
            let [paper, ink] =
                [paper, ink].map(|it| it.map(|it| it.to_string()).unwrap_or_default());
            format!(
                "the cell at {} mixes bright and normal colours: {paper} and {ink}",
                drawn.corner
            )
        })?;
        Ok(Cell { ink: bits(&is_ink), opaque: bits(&is_opaque), attribute })
    }

    /// A colour that the cell lacks is the one that was named, or else one that stands out.
    fn attribute(&self, paper: Option<Colour>, ink: Option<Colour>) -> Option<u8> {
        const LIGHT: u8 = 4;
        let is_bright = match [paper, ink].map(|colour| colour?.is_bright) {
            [Some(one), Some(other)] if one != other => return None,
            [one, other] => one.or(other).unwrap_or_default(),
        };
        let [paper, ink] = [paper, ink].map(|colour| Some(colour?.number));
        let usual_paper = if ink == Some(BLACK) { WHITE } else { BLACK };
        let paper = paper.or(self.request.paper).unwrap_or(usual_paper);
        let ink = ink.or(self.request.ink).unwrap_or(if paper < LIGHT { WHITE } else { BLACK });
        Some((u8::from(is_bright) * BRIGHT_BIT) | paper << 3 | ink)
    }
}

fn too_many_colours(cell: &Drawn, colours: &[Rgb], others: usize) -> String {
    const MOST_SHOWN: usize = 4;
    let shown: Vec<String> = colours.iter().take(MOST_SHOWN).map(Rgb::to_string).collect();
    let rest = if colours.len() > MOST_SHOWN { " and more" } else { "" };
    let others = match others {
        0 => String::new(),
        1 => "; so has 1 more cell".into(),
        _ => format!("; so have {others} more cells"),
    };
    let (corner, shown) = (cell.corner, shown.join(", "));
    format!("the cell at {corner} has more than two colours: {shown}{rest}{others}")
}
