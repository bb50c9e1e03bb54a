//! The requests of the page, and the calls that answer them.

use std::collections::BTreeMap;
use std::time::Duration;

use qsplit::{Engine, Error, Explain, Explanation, Family, Format, Options, Qbf, Step};
use serde_json::{Value, json};

use crate::remark::caveats;
use crate::{game, host, solve};

/// A phone gives a page far less than the 4 GiB that it could address.
const MEMORY: usize = 1 << 30;
/// An explanation that is cut goes on to solve the formula, which the page does anyway.
const EXPLAINING_TIME: Duration = Duration::from_secs(3);
/// The page lays these out on its own thread, and must not stall.
const SHOWN_LINES: usize = 500;
const SHOWN_WIDTH: usize = 200;

#[derive(serde::Deserialize)]
#[serde(tag = "job", rename_all = "camelCase", rename_all_fields = "camelCase")]
pub(crate) enum Request {
    Menus,
    Solve { engine: String },
    Explain { engine: String, pure_literals: bool },
    Picture { engine: String, pure_literals: bool, kind: PictureKind },
    Strategy { engine: String },
    Play { game: game::Game, moves: BTreeMap<String, bool> },
    Generate { family: String, size: usize },
    Measure { engine: String, pure_literals: bool, milliseconds: u64 },
}

#[derive(serde::Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum PictureKind {
    Svg,
    Dot,
    Html,
}

pub(crate) fn run(request: Request, input: Vec<u8>) -> Result<Value, Error> {
    let options = Options::new().memory(MEMORY).on_progress(|progress| {
        host::send(&json!({ "progress": progress.to_string() }));
    });
    let read = || Qbf::read(&input[..], &options);
    let with = |engine: &str| Ok::<_, Error>(options.clone().engine(engine_named(engine)?));
    match request {
        Request::Menus => Ok(menus()),
        Request::Solve { engine } => solve::solve(input, &with(&engine)?),
        Request::Explain { engine, pure_literals } => {
            let qbf = read()?;
            Ok(stepped(&qbf, &explain(&qbf, &engine, pure_literals, &options)?))
        }
        Request::Picture { engine, pure_literals, kind } => {
            let picture = explain(&read()?, &engine, pure_literals, &options)?.picture();
            Ok(Value::from(match kind {
                PictureKind::Svg => picture.svg(),
                PictureKind::Dot => picture.dot(),
                PictureKind::Html => picture.html(),
            }))
        }
        Request::Strategy { engine } => game::strategy(&read()?, &with(&engine)?),
        Request::Play { game, moves } => game.play(&read()?, &moves, &options),
        Request::Generate { family, size } => generate(&family, size),
        Request::Measure { engine, pure_literals, milliseconds } => {
            let options = with(&engine)?.pure_literals(pure_literals);
            let answer = read()?.solve(&options.timeout(Duration::from_millis(milliseconds)));
            let counters = BTreeMap::from_iter(answer.stats().iter().copied());
            Ok(json!({ "value": answer.value().ok(), "counters": counters }))
        }
    }
}

fn engine_named(name: &str) -> Result<Engine, Error> {
    let engine = Engine::ALL.iter().copied().find(|engine| engine.name() == name);
    engine.ok_or_else(|| Error::Argument(format!("there is no engine `{name}`")))
}

fn menus() -> Value {
    let family = |it: &Family| json!({ "name": it.names()[0], "description": it.description() });
    json!({
        "engines": Vec::from_iter(Engine::ALL.iter().map(|engine| engine.name())),
        "families": Vec::from_iter(Family::ALL.iter().map(family)),
    })
}

fn explain(
    qbf: &Qbf,
    engine: &str,
    pure_literals: bool,
    options: &Options,
) -> Result<Explanation, Error> {
    let what = Explain::new(engine_named(engine)?).lines(SHOWN_LINES).width(SHOWN_WIDTH);
    qbf.explain(&what, &options.clone().pure_literals(pure_literals).timeout(EXPLAINING_TIME))
}

fn stepped(qbf: &Qbf, explanation: &Explanation) -> Value {
    let step = |it: &Step| {
        let (rule, lines, remark, depth) = (it.rule(), it.lines(), it.remark(), it.depth());
        json!({ "rule": rule, "lines": lines, "remark": remark, "depth": depth })
    };
    json!({
        "steps": Vec::from_iter(explanation.steps().iter().map(step)),
        "caveats": caveats(qbf),
        "drawing": explanation.stepped_svg(),
    })
}

fn generate(name: &str, size: usize) -> Result<Value, Error> {
    let family = Family::ALL.iter().find(|family| family.names().contains(&name));
    let family = family.ok_or_else(|| Error::Argument(format!("there is no family `{name}`")))?;
    let mut text = Vec::new();
    family.generate(size, 0)?.write(Format::Qdimacs, &mut text)?;
    Ok(String::from_utf8_lossy(&text).into())
}
