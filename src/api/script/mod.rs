//! Running an SMT-LIB script, command by command.

mod dialogue;
mod response;

use std::fs::File;
use std::io::{Cursor, ErrorKind, Read};
use std::path::Path;

use super::{Error, Options, Qbf, input};
use crate::format::smtlib::{self, Commands};
use crate::format::{Diagnostic, detect};
use crate::instance::Format;
use dialogue::Dialogue;
pub use response::{Dialect, Response};

/// What a file or a stream holds.
#[derive(Debug)]
#[non_exhaustive]
pub enum Input {
    /// A formula, in any format but SMT-LIB.
    Formula(Box<Qbf>),
    /// SMT-LIB, which may not have been read to its end.
    Script(Script),
}

impl Input {
    /// As [`Input::read`].
    pub fn open(path: impl AsRef<Path>, options: &Options) -> Result<Input, Error> {
        let name = path.as_ref().display().to_string();
        let file =
            File::open(path).map_err(|e| Diagnostic::about(&name, format!("cannot open: {e}")))?;
        Input::read(file, &options.clone().input_name(name))
    }

    /// As [`Qbf::read`], but of plain SMT-LIB it takes only enough to know that.
    pub fn read(mut stream: impl Read + Send + 'static, options: &Options) -> Result<Input, Error> {
        let (name, format) =
            (options.input_name.as_deref().unwrap_or("<input>"), options.reading.format);
        let (mut start, mut is_script) = (Vec::new(), None);
        while is_script.is_none() && format.is_none_or(|format| format == Format::Smtlib) {
            let mut chunk = vec![0; start.len().max(1 << 12)];
            match stream.read(&mut chunk) {
                Ok(0) => break,
                Ok(length) => start.extend(&chunk[..length]),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => {
                    return Err(Diagnostic::about(name, format!("cannot read: {error}")).into());
                }
            }
            // If the format is given, all that is to be told is plain text from what must be decoded.
            let is_plain =
                |text: &&[u8]| matches!(text, [b'(' | b';', b' '..=b'~' | b'\n' | b'\r', ..]);
            let text = Some(start.trim_ascii_start()).filter(is_plain);
            is_script = format.and(text).map(|_| true).or_else(|| smtlib::starts(&start));
        }
        let stream = Cursor::new(start).chain(stream);
        if is_script == Some(true) {
            return Ok(Input::Script(Script::of(Commands::from_stream(name, stream))));
        }
        let budget = options.budget();
        let source = input::read(stream, options, &budget)?;
        Ok(match format.unwrap_or_else(|| detect(source.bytes())) {
            Format::Smtlib => Input::Script(Script::of(Commands::of(&source))),
            _ => Input::Formula(Box::new(Qbf::parse(&source, options, &budget)?)),
        })
    }
}

/// A script of SMT-LIB 2.6 over `Bool` and `(_ BitVec n)`, with quantifiers anywhere.
///
/// ```
/// let text = "(declare-const c (_ BitVec 8))
///             (assert (forall ((x (_ BitVec 8))) (= (bvmul x c) (bvadd x x x))))
///             (check-sat) (get-value (c))";
/// let mut responses = Vec::new();
/// qsplit::Script::new(text.as_bytes()).run(&qsplit::Options::new(), |response| {
///     responses.push(response.to_string());
///     Ok(())
/// })?;
/// assert_eq!(responses, ["sat", "((c #x03))"]);
/// # Ok::<(), qsplit::Error>(())
/// ```
#[derive(Debug)]
#[must_use]
pub struct Script {
    commands: Box<Commands>,
    dialect: Dialect,
}

impl Script {
    /// The commands in `stream`, which is plain text. Each is read only when its turn has come.
    pub fn new(stream: impl Read + Send + 'static) -> Script {
        Script::of(Commands::from_stream("<input>", stream))
    }

    fn of(commands: Commands) -> Script {
        Script { commands: Box::new(commands), dialect: Dialect::Standard }
    }

    /// Chooses whose responses to imitate.
    pub fn dialect(self, dialect: Dialect) -> Script {
        Script { dialect, ..self }
    }

    /// Carries out the commands up to `exit` or the end, and gives each response to `respond` before
    /// it reads on. A command that fails is a [`Response::Error`], and the script goes on. A timeout in
    /// `options` holds for each `check-sat`, and a deadline for all. With
    /// [`Options::witness`], the model follows each `sat`.
    ///
    /// # Errors
    ///
    /// If `respond` fails, or a limit is reached while a command is read.
    pub fn run(
        mut self,
        options: &Options,
        mut respond: impl FnMut(Response) -> std::io::Result<()>,
    ) -> Result<(), Error> {
        Dialogue::new(self.dialect, options, &mut respond).run(&mut self.commands)
    }
}
