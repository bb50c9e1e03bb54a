//! Shows that the lemmas speak of the certificate's functions.
//!
//! The lemmas' outputs are copied into the certificate's circuit, and must come out as its outputs. Where the
//! certificate has been rewritten, a gate is replaced by its twin once the two are proved equal.

use super::window::{Ground, Window};
use crate::format::aiger::Aiger;
use crate::limits::{Budget, Stop};
use crate::logic::{Edge, Lemmas, Var, two_operands};

pub(super) fn are_about(lemmas: &Lemmas, aiger: &Aiger, budget: &Budget) -> Result<bool, Stop> {
    budget.spend(8 * aiger.circuit.size())?;
    let (own, functions) = lemmas.functions(Var::new);
    budget.spend(16 * own.size())?;
    let inputs = Vec::from_iter((0..aiger.input_names.len()).map(Var::new));
    let (own, functions) = two_operands::numbered(&own, &inputs, &functions);
    let (mut both, mut window) = (aiger.circuit.clone(), Window::default());
    let mut images =
        Vec::from_iter([Edge::TRUE].into_iter().chain(inputs.iter().map(|&it| both.input(it))));
    let mut twins = lemmas.twins.iter().peekable();
    for node in images.len()..own.len() {
        budget.spend(16)?;
        let mut image = both.and(own.operands(node).iter().map(|it| it.image(&images)));
        if let Some(&[_, twin]) = twins.next_if(|[gate, _]| *gate == Edge::to(node)) {
            let ground = Ground { circuit: &both, facts: None, most: usize::MAX };
            if twin.node() >= aiger.circuit.len()
                || !window.refutes(ground, [image, !twin], &[], budget)?
                || !window.refutes(ground, [!image, twin], &[], budget)?
            {
                return Ok(false);
            }
            image = twin;
        }
        images.push(image);
    }
    log::debug!("{} twins follow, in {} steps", lemmas.twins.len(), budget.steps());
    Ok(aiger.outputs.starts_with(&Vec::from_iter(functions.iter().map(|it| it.image(&images)))))
}
