//! The *need* of a node: how likely a single worker would come to it. It is found by belief
//! propagation (Pearl, 1982) on the tree.
//!
//! That worker takes the likelier branch of a split first, and the other only if the split's player
//! loses the first. Results that have come in tell who wins. So after one winning move the plan
//! works on all replies, and after a few losing moves on all other moves.

use super::tree::{Node, Tree};

/// How likely a forecast is wrong.
const DOUBT: f64 = 1e-6;
const LEAST_ODDS: f64 = 1e-12;

/// For each node. `order` has those that matter, each after all that its value comes from.
pub(super) fn needs(tree: &Tree, order: &[usize], also_wins: f64) -> Vec<f64> {
    let nodes = tree.nodes();
    let sure = |value: bool, doubt: f64| if value { [doubt, 1.0] } else { [1.0, doubt] };
    // For each value of a node, how well it explains the results below it.
    let known = |node: &Node| node.value.map_or([1.0; 2], |value| sure(value, 0.0));
    let mut fits = Vec::from_iter(nodes.iter().map(known));
    // For each branch, how well a win of the split's player by it does.
    let wins_by = |fits: &[[f64; 2]], node: usize| {
        let split = nodes[node].split?;
        let (won, [low, high]) =
            (usize::from(split.quantifier.goal()), split.branches.map(|it| fits[it]));
        let any = |fit: [f64; 2]| also_wins * fit[won] + (1.0 - also_wins) * fit[1 - won];
        let odds = split.odds.clamp(LEAST_ODDS, 1.0 - LEAST_ODDS);
        Some((
            split.branches,
            won,
            [(1.0 - odds) * low[won] * any(high), odds * high[won] * any(low)],
        ))
    };
    for &node in order {
        let mut fit = nodes[node].leads_to.map_or([1.0; 2], |target| fits[target]);
        if let Some(([low, high], won, wins)) = wins_by(&fits, node) {
            (fit[won], fit[1 - won]) =
                (wins[0] + wins[1], fits[low][1 - won] * fits[high][1 - won]);
        }
        let prior = nodes[node].forecast.map_or([1.0; 2], |value| sure(value, DOUBT));
        let fit = [0, 1].map(|value| fit[value] * prior[value]);
        // An open node may still have either value, however unlikely.
        fits[node] = fit.map(|it| (it / fit[0].max(fit[1])).max(1e-30));
    }
    // For each value: that the node has it, and is needed for that.
    let mut needs = vec![[0.0; 2]; nodes.len()];
    needs[Tree::ROOT] = fits[Tree::ROOT].map(|fit| fit / fits[Tree::ROOT].iter().sum::<f64>());
    for &node in order.iter().rev() {
        let own = needs[node].map(|need: f64| need.min(1.0));
        if let Some((branches, won, wins)) = wins_by(&fits, node) {
            let first = usize::from(wins[1] > wins[0]);
            for (side, branch) in branches.into_iter().enumerate() {
                let by_it = own[won] * wins[side] / (wins[0] + wins[1]);
                needs[branch][won] += by_it;
                needs[branch][1 - won] +=
                    own[1 - won] + if side == first { own[won] - by_it } else { 0.0 };
            }
        } else if let Some(target) = nodes[node].leads_to {
            needs[target] = [0, 1].map(|value| needs[target][value] + own[value]);
        }
    }
    needs.into_iter().map(|[lost, won]| (lost + won).min(1.0)).collect()
}
