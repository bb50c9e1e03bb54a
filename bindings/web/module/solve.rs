//! Decides a formula, or runs a script, as the command does.

use std::io::Cursor;

use qsplit::{Answer, Error, Input, Options, Qbf, Response, Script};
use serde_json::{Value, json};

use crate::remark::Remark;

pub(crate) fn solve(input: Vec<u8>, options: &Options) -> Result<Value, Error> {
    match Input::read(Cursor::new(input), options)? {
        Input::Formula(qbf) => Ok(decide(&qbf, options)),
        Input::Script(script) => run(script, options),
        _ => Err(Error::Unsupported("this kind of input".into())),
    }
}

fn reply(answer: &Answer, warnings: &[Remark], responses: &[String]) -> Value {
    json!({
        "value": answer.value().ok(),
        "reason": answer.value().err().map(|reason| reason.to_string()),
        "engine": answer.engine().map(|engine| engine.name()),
        "witness": answer.witness(),
        "warnings": warnings,
        "responses": responses,
    })
}

fn decide(qbf: &Qbf, options: &Options) -> Value {
    let warnings = Vec::from_iter(qbf.warnings().iter().map(Remark::from));
    reply(&qbf.solve(&options.clone().witness(true)), &warnings, &[])
}

/// The answer is that of the last `check-sat`.
fn run(script: Script, options: &Options) -> Result<Value, Error> {
    let (mut last, mut faults, mut responses) = (None, Vec::new(), Vec::new());
    script.run(&options.clone().witness(true), |response| {
        responses.push(response.to_string());
        match response {
            Response::Checked(answer) => last = Some(answer),
            Response::Error(fault) => faults.push(fault),
            _ => {}
        }
        Ok(())
    })?;
    match (last, faults.first()) {
        (Some(answer), _) if answer.value().is_ok() || faults.is_empty() => {
            Ok(reply(&answer, &Vec::from_iter(faults.iter().map(Remark::from)), &responses))
        }
        (_, Some(fault)) => Err(fault.clone().into()),
        (_, None) => Err(Error::Argument("the script has no `(check-sat)`".into())),
    }
}
