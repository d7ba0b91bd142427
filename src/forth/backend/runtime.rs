//! The run-time routines of `stdlib/forth/runtime`: assembled once, then cut at their labels so
//! that a program takes only those it uses.

use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use crate::asm;
use crate::forth::ir::{Comparison, Primitive, Symbol};
use crate::image::SymbolKind;
use crate::source::{Diagnostic, Sources, library};
use crate::z80::Address;
use crate::z80::isa::{Flow, Mnemonic, decode};

const FILES: [&str; 3] = ["stack", "arithmetic", "memory"];

/// Relocatable code.
#[derive(Debug, Default)]
pub struct Routine {
    pub name: String,
    pub bytes: Vec<u8>,
    pub links: Vec<Link>,
    /// Whether the next routine must follow it in memory.
    pub falls_through: bool,
}

/// An address within a routine's bytes.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    pub at: usize,
    pub routine: u8,
    pub offset: u16,
}

#[derive(Debug)]
pub struct Runtime {
    routines: Vec<Routine>,
    numbers: FxHashMap<String, u8>,
}

impl Runtime {
    pub fn get() -> Result<&'static Self, Diagnostic> {
        static RUNTIME: OnceLock<Result<Runtime, Diagnostic>> = OnceLock::new();
        RUNTIME.get_or_init(Self::assemble).as_ref().map_err(Clone::clone)
    }

    pub fn routine(&self, number: u8) -> &Routine {
        &self.routines[usize::from(number)]
    }

    /// The routine with this label, which must exist.
    pub fn symbol(&self, label: &str) -> Symbol {
        Symbol::Routine(self.numbers[label])
    }

    fn assemble() -> Result<Self, Diagnostic> {
        let texts = FILES.iter().filter_map(|name| library(&format!("forth/runtime/{name}.asm")));
        let mut sources = Sources::default();
        let file = sources.add_text("runtime", texts.collect::<String>());
        let input = asm::Input::Fragment { text: sources.file(file).span(), origin: Address(0) };
        let assembly = asm::assemble(&mut sources, &input, &asm::Options::default());
        if let Some(fault) = assembly.diagnostics.iter().next() {
            let line = fault.span.map_or("", |span| sources.text(sources.line_around(span)));
            return Err(broken(format!("{} in `{}`", fault.headline(), line.trim())));
        }
        let image = assembly.image;
        let bytes: Vec<u8> = image.segments.into_iter().flat_map(|part| part.bytes).collect();
        let mut labels = image.symbols;
        labels.retain(|label| label.kind == SymbolKind::Label && !label.name.contains('.'));
        labels.sort_by_key(|label| label.value);
        let starts: Vec<usize> = labels.iter().map(|label| label.address().index()).collect();
        let routines = labels.iter().enumerate().map(|(number, label)| {
            let end = starts.get(number + 1).copied().unwrap_or(bytes.len());
            cut(&label.name, &bytes[..end], starts[number], &starts)
        });
        let routines = routines.collect::<Result<Vec<_>, _>>()?;
        let numbers = routines.iter().map(|routine| routine.name.clone()).zip(0..=u8::MAX);
        Ok(Self { numbers: numbers.collect(), routines })
    }
}

/// The routine that makes `comparison` on the stack in memory.
pub fn comparison_routine(comparison: Comparison) -> &'static str {
    match comparison {
        Comparison::Equal => "stack_equal",
        Comparison::NotEqual => "stack_not_equal",
        Comparison::Less => "stack_less",
        Comparison::Greater => "stack_greater",
        Comparison::Below => "stack_below",
        Comparison::Above => "stack_above",
    }
}

/// The routine that does `primitive` on the stack in memory.
pub fn primitive_routine(primitive: Primitive) -> &'static str {
    use Primitive::*;
    match primitive {
        Dup => "stack_dup",
        Drop => "stack_drop",
        Swap => "stack_swap",
        Over => "stack_over",
        Rot => "stack_rot",
        DupIfNonZero => "stack_dup_if_non_zero",
        Pick => "stack_pick",
        Roll => "stack_roll",
        ReturnPick => "stack_return_pick",
        Add => "stack_add",
        Subtract => "stack_subtract",
        Multiply => "stack_multiply",
        Negate => "stack_negate",
        And => "stack_and",
        Or => "stack_or",
        Xor => "stack_xor",
        Invert => "stack_invert",
        ShiftLeft => "stack_shift_left",
        ShiftRight => "stack_shift_right",
        Double => "stack_double",
        Halve => "stack_halve",
        Divide => "stack_divide",
        DivideUnsigned => "stack_divide_unsigned",
        MultiplyWide => "stack_multiply_wide",
        MultiplyWideUnsigned => "stack_multiply_wide_unsigned",
        DivideWide => "stack_divide_wide",
        DivideWideUnsigned => "stack_divide_wide_unsigned",
        AddWide => "stack_add_wide",
        SubtractWide => "stack_subtract_wide",
        Fetch => "stack_fetch",
        Store => "stack_store",
        AddStore => "stack_add_store",
        FetchByte => "stack_fetch_byte",
        StoreByte => "stack_store_byte",
        Fill => "stack_fill",
        CopyUp => "stack_copy_up",
        CopyDown => "stack_copy_down",
        PortIn => "stack_port_in",
        PortOut => "stack_port_out",
        Execute => "stack_execute",
        StackPointerFetch => "stack_pointer_fetch",
        StackPointerStore => "stack_pointer_store",
        ToReturn | FromReturn | ReturnFetch | ReturnDrop | ReturnPointerFetch
        | ReturnPointerStore => unreachable!("a call would disturb the return stack"),
    }
}

/// The routine that runs from `start` to the end of `bytes`.
fn cut(name: &str, bytes: &[u8], start: usize, starts: &[usize]) -> Result<Routine, Diagnostic> {
    let mut routine =
        Routine { name: name.into(), bytes: bytes[start..].into(), ..Routine::default() };
    let mut at = start;
    while let Some(instruction) = decode(&bytes[at..], Address(at as u16), false) {
        at = instruction.end().index();
        let flow = instruction.flow();
        let leaves = matches!(flow, Flow::Jump(_) | Flow::IndirectJump | Flow::Return);
        routine.falls_through = !leaves || instruction.is_conditional();
        let (Flow::Jump(target) | Flow::Call(target)) = flow else { continue };
        if matches!(instruction.mnemonic, Mnemonic::Jp | Mnemonic::Call) {
            let number = starts.partition_point(|&start| start <= target.index()) - 1;
            let offset = (target.index() - starts[number]) as u16;
            routine.links.push(Link { at: at - start - 2, routine: number as u8, offset });
        } else if !(start..bytes.len()).contains(&target.index()) {
            return Err(broken(format!("`{name}` has a relative jump to another routine")));
        }
    }
    Ok(routine)
}

fn broken(reason: String) -> Diagnostic {
    Diagnostic::error(format!("the Forth run-time library is broken: {reason}"))
}
