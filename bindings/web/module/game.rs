//! A game against the winner's strategy. The page keeps the certificate, and sends it with each move.

use std::collections::BTreeMap;

use qsplit::{CertificateFile, Error, Format, Options, Qbf, Quantifier};
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::remark::caveats;

/// The bytes of a formula that are worth showing after a move.
const SHOWN_BYTES: usize = 600;

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub(crate) struct Game {
    value: bool,
    certificate: String,
    /// The certificate of a false DQBF is a list of moves, and no strategy.
    is_playable: bool,
    blocks: Vec<Block>,
}

#[derive(Serialize, Deserialize)]
struct Block {
    exists: bool,
    variables: Vec<String>,
}

pub(crate) fn strategy(qbf: &Qbf, options: &Options) -> Result<Value, Error> {
    let answer = qbf.solve(&options.clone().certificate(true));
    let value = answer.value()?;
    let (certificate, mut text) = (answer.certificate().expect("it was asked for"), Vec::new());
    certificate.write_ascii(&mut text)?;
    let block = |(player, variables)| Block { exists: player == Quantifier::Exists, variables };
    let game = Game {
        value,
        certificate: String::from_utf8_lossy(&text).into(),
        is_playable: certificate.moves().is_none(),
        blocks: certificate.prefix().into_iter().map(block).collect(),
    };
    Ok(json!({ "game": game, "caveats": caveats(qbf) }))
}

impl Game {
    /// The turns up to the first in which the loser has not yet moved, and what each leaves.
    pub(crate) fn play(
        &self,
        qbf: &Qbf,
        moves: &BTreeMap<String, bool>,
        options: &Options,
    ) -> Result<Value, Error> {
        let strategy = CertificateFile::read(self.certificate.as_bytes(), options)?;
        let mut values = moves.clone();
        values.extend(strategy.play(|name| Some(moves.get(name) == Some(&true))));
        let (mut rest, names) = self.board(qbf, options)?;
        let (start, mut names, mut turns) = (rest.notation(SHOWN_BYTES), names.iter(), Vec::new());
        for Block { variables, .. } in &self.blocks {
            let played = variables.iter().map(|name| Some((name, *values.get(name)?)));
            let Some(played) = played.collect::<Option<Vec<_>>>() else { break };
            rest =
                rest.assign(played.iter().zip(&mut names).map(|(it, name)| (name, it.1)), options)?;
            turns.push(json!({ "values": played, "rest": rest.notation(SHOWN_BYTES) }));
        }
        // Worked out from the moves, so that a strategy that loses would be seen to lose.
        let result = (turns.len() == self.blocks.len()).then(|| rest.solve(options).value());
        Ok(json!({ "start": start, "turns": turns, "result": result.transpose()? }))
    }

    /// A formula with the certificate's variables, and its name for each. Those are more than the
    /// formula's own if prenexing has copied a quantifier.
    fn board(&self, qbf: &Qbf, options: &Options) -> Result<(Qbf, Vec<String>), Error> {
        let names = Vec::from_iter(self.blocks.iter().flat_map(|block| block.variables.clone()));
        if names.len() == qbf.variables().len() {
            return Ok((qbf.clone(), names));
        }
        let mut text = Vec::new();
        qbf.write(Format::Qcir, &mut text)?;
        let prenex = Qbf::read(&text[..], options)?;
        let own = Vec::from_iter(prenex.prefix(options)?.into_iter().flat_map(|(_, names)| names));
        assert_eq!(own.len(), names.len(), "a certificate belongs to the prenex form");
        Ok((prenex, own))
    }
}
