//! One step of an explanation, and the rules that steps use.

#[derive(Clone, Copy, PartialEq, Eq, Debug)]
pub(super) enum Rule {
    Start,
    Simplification,
    PureLiteral,
    Unit,
    Tautology,
    UniversalReduction,
    NoClause,
    EmptyClause,
    Splitting,
    Copying,
    Branch,
    Cache,
    Parts,
    Return,
    CaseTable,
    ExElim,
    DualExElim,
    Answer,
    Cut,
}

/// One use of one rule: see [`Explanation::steps`](crate::Explanation::steps).
#[derive(Clone, Debug)]
pub struct Step {
    rule: Rule,
    lines: Vec<String>,
    remark: String,
    depth: usize,
}

impl Step {
    pub(super) fn new(rule: Rule) -> Step {
        Step { rule, lines: Vec::new(), remark: String::new(), depth: 0 }
    }

    pub(super) fn add(&mut self, line: &str, remark: &str, depth: usize) {
        self.lines.push(line.into());
        self.remark += remark;
        self.depth = depth;
    }

    /// The name of the rule, such as `splitting` or `pure-literal lemma`. The first step is `start`.
    /// The last is `answer`, or `cut` if the run has outgrown its lines or met a limit.
    pub fn rule(&self) -> &'static str {
        match self.rule {
            Rule::Start => "start",
            Rule::Simplification => "simplification",
            Rule::PureLiteral => "pure-literal lemma",
            Rule::Unit => "unit propagation",
            Rule::Tautology => "tautology",
            Rule::UniversalReduction => "universal reduction",
            Rule::NoClause => "no clause left",
            Rule::EmptyClause => "empty clause",
            Rule::Splitting => "splitting",
            Rule::Copying => "universal expansion",
            Rule::Branch => "branch",
            Rule::Cache => "cache",
            Rule::Parts => "independent parts",
            Rule::Return => "return",
            Rule::CaseTable => "case table",
            Rule::ExElim => "ex_elim",
            Rule::DualExElim => "dual of ex_elim",
            Rule::Answer => "answer",
            Rule::Cut => "cut",
        }
    }

    /// What it does and what that leaves, as the text of the explanation has it.
    pub fn lines(&self) -> &[String] {
        &self.lines
    }

    /// The equivalences that a simplification has used.
    pub fn remark(&self) -> Option<&str> {
        Some(self.remark.as_str()).filter(|remark| !remark.is_empty())
    }

    /// How many branches deep it lies.
    pub fn depth(&self) -> usize {
        self.depth
    }
}
