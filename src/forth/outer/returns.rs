//! The cells that µSource's top level has put on the return stack.

use crate::forth::dictionary::Workbench;
use crate::forth::fault::{Exception, Fault, Outcome};
use crate::forth::vocabulary::{OuterReturn, Throw};

/// The host keeps them, since BASIC has the machine stack between blocks.
#[derive(Clone, Debug, Default)]
pub struct OuterReturns(Vec<u16>);

impl OuterReturns {
    pub fn perform(&mut self, word: OuterReturn, bench: &mut Workbench) -> Outcome {
        let cell = match word {
            OuterReturn::Push if self.0.len() == OuterReturn::MOST_CELLS => {
                let most = OuterReturn::MOST_CELLS;
                let message = format!("outside a definition, the return stack has {most} cells");
                return Err(Exception::new(Throw::RETURN_OVERFLOW, message).into());
            }
            OuterReturn::Push => return bench.pop().map(|cell| self.0.push(cell)),
            OuterReturn::Pop => self.0.pop(),
            OuterReturn::Copy(number) => {
                let number = number.map_or_else(|| bench.pop(), Ok)?;
                let index = self.0.len().checked_sub(number.into());
                index.and_then(|index| self.0.get(index).copied())
            }
        };
        let too_few = || Exception::new(Throw::UNDERFLOW, "the return stack has too few cells");
        bench.push(cell.ok_or_else(|| Fault::from(too_few()))?)
    }
}
