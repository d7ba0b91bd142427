//! The variables area, which lies between the program and the line being edited.

use std::ops::Range;

use super::number::Number;

const LETTER: u8 = 0x1f;
const LAST_CHARACTER: u8 = 0x80;
const NUMBER_LEN: usize = 5;
/// Value, limit, step, line and statement.
const LOOP_LEN: usize = 18;

/// What a variable holds.
#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// A simple variable, or the control variable of a FOR.
    Number(Number),
    Text(Vec<u8>),
    Numbers {
        dimensions: Vec<u16>,
        elements: Vec<Number>,
    },
    Characters {
        dimensions: Vec<u16>,
        elements: Vec<u8>,
    },
}

/// One variable.
#[derive(Clone, Debug, PartialEq)]
pub struct Variable {
    /// In lower case, without spaces or `$`.
    pub name: String,
    pub value: Value,
    /// Its bytes within the area.
    pub place: Range<usize>,
}

impl Variable {
    /// The variables in `area`, up to its end marker or the first that is cut short.
    pub fn read_all(area: &[u8]) -> Vec<Self> {
        let next = |last: &Self| Self::read(area, last.place.end);
        std::iter::successors(Self::read(area, 0), next).collect()
    }

    /// The bytes of a new numeric variable; `None` if BASIC cannot have such a name.
    pub fn encode(name: &str, value: Number) -> Option<Vec<u8>> {
        let mut bytes = name.to_ascii_lowercase().into_bytes();
        if !bytes.first()?.is_ascii_lowercase() || !bytes.iter().all(u8::is_ascii_alphanumeric) {
            return None;
        }
        if let [first, .., last] = &mut bytes[..] {
            *first = 0xa0 | *first & LETTER;
            *last |= LAST_CHARACTER;
        }
        bytes.extend(value.0);
        Some(bytes)
    }

    /// The bytes of a new string variable.
    pub fn encode_text(letter: char, codes: &[u8]) -> Vec<u8> {
        let [low, high] = (codes.len() as u16).to_le_bytes();
        [&[0x40 | letter as u8 & LETTER, low, high], codes].concat()
    }

    /// The value, if it is a single number, and where that lies in the area.
    pub fn number(&self) -> Option<(Number, usize)> {
        let Value::Number(number) = self.value else { return None };
        Some((number, self.place.start + self.name.len()))
    }

    fn read(area: &[u8], start: usize) -> Option<Self> {
        let (&first, rest) = area.get(start..)?.split_first()?;
        let mut name = String::from(char::from(0x60 | first & LETTER));
        let number = |bytes: &[u8]| Some(Value::Number(Number(*bytes.first_chunk()?)));
        let (len, value) = match first >> 5 {
            0b011 => (NUMBER_LEN, number(rest)?),
            0b111 => (LOOP_LEN, number(rest.get(..LOOP_LEN)?)?),
            0b101 => {
                let len = rest.iter().position(|byte| byte & LAST_CHARACTER != 0)? + 1;
                name.extend(rest[..len].iter().map(|byte| char::from(byte & !LAST_CHARACTER)));
                (len + NUMBER_LEN, number(&rest[len..])?)
            }
            kind @ (0b010 | 0b100 | 0b110) if first & LETTER != 0 => {
                let (len, rest) = rest.split_first_chunk()?;
                let bytes = rest.get(..usize::from(u16::from_le_bytes(*len)))?;
                let value = if kind == 0b010 {
                    Value::Text(bytes.to_vec())
                } else {
                    array(bytes, kind == 0b100)?
                };
                (2 + bytes.len(), value)
            }
            _ => return None,
        };
        Some(Self { name, value, place: start..start + 1 + len })
    }
}

fn array(bytes: &[u8], is_numeric: bool) -> Option<Value> {
    let (&count, rest) = bytes.split_first()?;
    let (sizes, elements) = rest.split_at_checked(2 * usize::from(count))?;
    let dimensions = sizes.as_chunks().0.iter().copied().map(u16::from_le_bytes).collect();
    Some(if is_numeric {
        let elements = elements.as_chunks().0.iter().copied().map(Number).collect();
        Value::Numbers { dimensions, elements }
    } else {
        Value::Characters { dimensions, elements: elements.to_vec() }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The layouts are those drawn in chapter 24 of the Spectrum manual.
    #[test]
    fn every_kind_is_read() {
        let area = [
            &b"a\0\0\x05\0\0"[..],
            b"\xa3od\xe5\0\0\0\x80\0",
            b"S\x02\0hi",
            b"\xe9\0\0\x01\0\0\0\0\x09\0\0\0\0\x01\0\0\x0a\0\x02",
            b"\x82\x0d\0\x01\x02\0\0\0\x07\0\0\0\0\x08\0\0",
            b"\xc3\x05\0\x01\x02\0xy",
            b"\x80",
        ]
        .concat();
        let read: Vec<_> =
            Variable::read_all(&area).into_iter().map(|v| (v.name, v.value)).collect();
        let expected = [
            ("a", Value::Number(5.into())),
            ("code", Value::Number(0x8000.into())),
            ("s", Value::Text(b"hi".to_vec())),
            ("i", Value::Number(1.into())),
            ("b", Value::Numbers { dimensions: vec![2], elements: vec![7.into(), 8.into()] }),
            ("c", Value::Characters { dimensions: vec![2], elements: b"xy".to_vec() }),
        ];
        assert_eq!(read, expected.map(|(name, value)| (name.to_string(), value)));
        assert_eq!(Variable::encode("Code", 0x8000.into()).unwrap(), area[6..15]);
        assert_eq!(Variable::encode("a_b", 0.into()), None);
    }
}
