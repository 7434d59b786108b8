//! What keeps a bad file from taking the program down. `docs/ontologies.md` lists the limits.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::error::Fault;

/// Of one file, as stored, decompressed, and with its XML entities expanded.
pub(super) const MAX_BYTES: usize = 512 << 20;
/// Its parser takes some 30 times the size of the text in memory.
pub(super) const MAX_MANCHESTER_BYTES: usize = 64 << 20;
/// Of brackets, XML elements, entities and class expressions.
pub(super) const MAX_DEPTH: usize = 256;
/// What expanding entities may add to a file, beyond ten times its size.
pub(super) const ENTITY_ALLOWANCE: usize = 8 << 20;
/// How many triples shared blank nodes may unfold to, beyond twenty times those of the files.
pub(super) const UNFOLDING_ALLOWANCE: usize = 1_000_000;
/// Of one ontology, imports included.
pub(super) const MAX_FILES: usize = 1_000;

/// Names in one `owl:AllDifferent` of a data file, which gives a fact for each pair.
pub(super) const MAX_ALL_DIFFERENT: usize = 1_000;

/// The parsers recurse, several frames for each level of nesting.
const STACK_BYTES: usize = 128 << 20;

pub(super) fn too_deep() -> String {
    format!("it is nested more than {MAX_DEPTH} levels deep, which is the limit")
}

pub(super) fn too_large(what: &str) -> Fault {
    Fault::new(format!(
        "{what} is over the limit of {} MB",
        MAX_BYTES >> 20
    ))
}

thread_local!(static GUARDED: Cell<bool> = const { Cell::new(false) });

/// Runs a parser on a stack that holds the deepest nesting allowed, and turns its panic into a fault.
pub(super) fn guarded<T: Send>(
    parse: impl FnOnce() -> Result<T, Fault> + Send,
) -> Result<T, Fault> {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !GUARDED.get() {
                previous(info);
            }
        }));
    });
    let outcome = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn_scoped(scope, || {
                GUARDED.set(true);
                panic::catch_unwind(AssertUnwindSafe(parse))
            });
        thread.map(|thread| thread.join().flatten())
    });
    match outcome {
        Ok(Ok(result)) => result,
        Ok(Err(payload)) => {
            let text = payload.downcast_ref::<String>().map(String::as_str);
            let text = text
                .or(payload.downcast_ref::<&str>().copied())
                .unwrap_or("no reason given");
            Err(Fault::new(format!(
                "the parser failed on it ({text}); try saving it in another format"
            )))
        }
        Err(error) => Err(Fault::new(format!(
            "no thread could be started to read it: {error}"
        ))),
    }
}
