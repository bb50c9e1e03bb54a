//! CADET's jobs: deciding with Skolem functions, synthesis, and the elimination of ∃.
//!
//! For the last two, `SAT` says that the circuit was found, as it does in CADET. They ask no question
//! about the formula's truth.

use std::collections::HashMap;
use std::path::Path;
use std::process::ExitCode;

use qsplit::{CircuitFormat, Format, Options, Qbf, Synthesis};

use super::aig::{self, Aig};
use super::request::Request;
use super::table::Effect;
use super::{call, print};
use crate::answer::exit_status;
use crate::input::is_stdin;
use crate::limits::killable;
use crate::{Error, output};

const UNKNOWN_STATUS: u8 = 30;
const SERVED_OUTPUT: &str = "There is an assignment to the existentials";

pub(super) fn cadet(request: &Request) -> Result<ExitCode, Error> {
    let target = request.output.as_deref();
    target.map_or(Ok(()), |target| check_target(request, target))?;
    let synthesizing = [Effect::Synthesize, Effect::SynthesisFile, Effect::EliminationFile];
    let (value, refutation, circuit) = if synthesizing.iter().any(|&each| request.has(each)) {
        let circuit = call::unless_stopped(synthesized(request))?;
        (circuit.is_some().then_some(true), None, circuit)
    } else {
        let (answer, certificate) = call::decide(request)?;
        let is_wanted = target.is_some() && answer.value == Some(true);
        let circuit = is_wanted.then(|| skolem_functions(request, certificate, answer.format));
        (answer.value, answer.witness, circuit.transpose()?)
    };
    if let Some((path, circuit)) = target.zip(circuit) {
        killable(|| output::write_to(Some(path), |out| out.write_all(&circuit)))?;
    }
    // A client that reads the circuit from standard output hands all of it to an AIGER reader.
    if !target.is_some_and(is_stdin) {
        output::print(|out| print::cadet(out, request, value, &refutation.unwrap_or_default()))?;
    }
    Ok(value.map_or(ExitCode::from(UNKNOWN_STATUS), |_| exit_status(value)))
}

fn check_target(request: &Request, target: &Path) -> Result<(), Error> {
    let real = |path: &Path| path.canonicalize().ok();
    let fault = if real(target).is_some() && real(target) == request.input.as_deref().and_then(real)
    {
        format!("{} is the input itself", target.display())
    } else if request.has(Effect::Qbfcert) && is_binary(request) {
        "--qbfcert is ASCII AIGER: name the file .aag".into()
    } else if request.has(Effect::Qbfcert) && request.has(Effect::EliminationFile) {
        "--qbfcert is a layout for functions, and -e writes none".into()
    } else {
        return output::check_writable(target);
    };
    Err(Error::Usage(fault))
}

fn skolem_functions(
    request: &Request,
    certificate: Vec<u8>,
    input: Format,
) -> Result<Vec<u8>, Error> {
    if request.has(Effect::Qbfcert) {
        return Ok(certificate);
    }
    let mut functions = parsed(&certificate)?;
    if !has_result(request, input) {
        functions.outputs.pop();
    }
    Ok(text(&functions, request))
}

fn synthesized(request: &Request) -> Result<Vec<u8>, Error> {
    let qbf = call::read(request)?;
    // `Qbf::synthesize` would take it for an input, where CADET takes it for an output.
    if let Some(name) = qbf.free_variables().first() {
        return Err(Error::Failed(format!(
            "no quantifier binds the variable {name}: synthesis needs ∀ for each input, and ∃ for \
             each output"
        )));
    }
    let options = call::limited_options(request);
    let synthesis = qbf.synthesize(&options)?;
    if request.has(Effect::EliminationFile) {
        return Ok(text(&served_inputs(&qbf, &synthesis, &options)?, request));
    }
    if !synthesis.is_total() {
        output::note("c the formula is false: for some inputs, no outputs satisfy it");
    }
    if request.has(Effect::Qbfcert) {
        return written(&synthesis, CircuitFormat::Qbfcert);
    }
    let mut functions = parsed(&written(&synthesis, CircuitFormat::AsciiAiger)?)?;
    if has_result(request, qbf.format()) {
        let mut name = String::from("result");
        while functions.signals().any(|(taken, _)| taken == name) {
            name.push('_');
        }
        functions.outputs.push((name, aig::TRUE));
    }
    Ok(text(&functions, request))
}

/// `∃ outputs. matrix`, as a circuit over the inputs. The functions serve every input that can be
/// served, so that is the matrix with the functions put in.
fn served_inputs(qbf: &Qbf, synthesis: &Synthesis, options: &Options) -> Result<Aig, Error> {
    let mut circuit = parsed(&written(synthesis, CircuitFormat::AsciiAiger)?)?;
    let served = if synthesis.is_total() {
        circuit = Aig::with_inputs(circuit.inputs);
        aig::TRUE
    } else {
        // QAIGER would respell it, and the two circuits meet by name.
        if let Some(name) = qbf.variables().iter().find(|name| name.contains(char::is_whitespace)) {
            return Err(Error::Failed(format!("-e takes no name with a space, such as `{name}`")));
        }
        let mut qaiger = Vec::new();
        qbf.write_with(Format::Qaiger, &mut qaiger, options)?;
        let (matrix, signals) = (parsed(&qaiger)?, circuit.signals().collect::<HashMap<_, _>>());
        let signal = |symbol: &String| signals.get(symbol.split_once(' ')?.1).copied();
        let inputs = matrix.inputs.iter().map(signal).collect::<Option<Vec<_>>>();
        let inputs = inputs.ok_or_else(malformed)?;
        circuit.import(&matrix, &inputs)[0]
    };
    circuit.outputs = vec![(SERVED_OUTPUT.into(), served)];
    Ok(circuit)
}

/// Whether the functions are followed by the output `result`.
fn has_result(request: &Request, input: Format) -> bool {
    !request.has(Effect::WithoutResult) && input != Format::Qaiger
}

fn is_binary(request: &Request) -> bool {
    request.output.as_ref().map(CircuitFormat::of_path) == Some(CircuitFormat::BinaryAiger)
}

fn written(synthesis: &Synthesis, format: CircuitFormat) -> Result<Vec<u8>, Error> {
    let mut text = Vec::new();
    synthesis.write(format, &mut text).map_err(qsplit::Error::from)?;
    Ok(text)
}

fn parsed(text: &[u8]) -> Result<Aig, Error> {
    Aig::parse(text).ok_or_else(malformed)
}

fn malformed() -> Error {
    Error::Failed("internal error: a circuit is malformed".into())
}

fn text(circuit: &Aig, request: &Request) -> Vec<u8> {
    let mut text = Vec::new();
    circuit.write(&mut text, is_binary(request)).expect("memory can be written");
    text
}
