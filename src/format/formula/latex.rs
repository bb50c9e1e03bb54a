//! LaTeX, turned into the text that it would print.

use super::SyntaxError;
use super::token::is_name_character;

/// What commands print.
#[rustfmt::skip]
const COMMANDS: &[(&str, &str)] = &[
    ("∀", "forall"), ("∃", "exists"), ("⊤", "top"), ("⊥", "bot perp"), ("¬", "neg lnot sim"),
    ("∧", "land wedge &"), ("∨", "lor vee"), ("⊕", "oplus veebar"),
    ("→", "to rightarrow Rightarrow longrightarrow Longrightarrow implies supset"),
    ("←", "gets leftarrow Leftarrow longleftarrow Longleftarrow impliedby"),
    ("↔", "iff equiv leftrightarrow Leftrightarrow longleftrightarrow Longleftrightarrow"),
    ("≠", "neq ne"), (":=", "coloneqq coloneq Coloneqq triangleq defeq eqdef"),
    ("{", "{ lbrace"), ("}", "} rbrace"), ("[", "lbrack"), ("]", "rbrack"),
    (":", "colon"), (".", "ldotp"), ("_", "_"), ("'", "prime"),
    (" ", ", ; : ! > \\ ( ) [ ] quad qquad enspace thinspace space newline nonumber notag \
           displaystyle textstyle limits nolimits big Big bigg Bigg bigl Bigl biggl Biggl \
           bigr Bigr biggr Biggr"),
    ("", "mathit mathrm mathsf mathtt mathbf mathnormal mathcal mathscr mathfrak boldsymbol text \
          textit textrm textsf texttt textbf textsc emph mbox operatorname ensuremath mathop \
          mathbin mathrel"),
    ("α", "alpha"), ("β", "beta"), ("γ", "gamma"), ("δ", "delta"), ("ε", "epsilon varepsilon"),
    ("ζ", "zeta"), ("η", "eta"), ("θ", "theta vartheta"), ("ι", "iota"), ("κ", "kappa"),
    ("λ", "lambda"), ("μ", "mu"), ("ν", "nu"), ("ξ", "xi"), ("π", "pi"), ("ρ", "rho"),
    ("σ", "sigma"), ("τ", "tau"), ("υ", "upsilon"), ("φ", "phi varphi"), ("χ", "chi"),
    ("ψ", "psi"), ("ω", "omega"), ("ℓ", "ell"),
    ("Γ", "Gamma varGamma"), ("Δ", "Delta varDelta"), ("Θ", "Theta varTheta"),
    ("Λ", "Lambda varLambda"), ("Ξ", "Xi varXi"), ("Π", "Pi varPi"), ("Σ", "Sigma varSigma"),
    ("Υ", "Upsilon varUpsilon"), ("Φ", "Phi varPhi"), ("Ψ", "Psi varPsi"), ("Ω", "Omega varOmega"),
];
/// Commands that print nothing, not even their argument.
const SILENT: &[&str] = &["begin", "end", "label", "tag", "hspace", "vspace", "phantom"];

/// Whether `text` has a command or an index in braces outside its comments, or stands between `$`s.
pub(super) fn is_latex(text: &str) -> bool {
    if !text.contains(['\\', '{', '$']) {
        return false;
    }
    let lines = || {
        text.lines().map(|line| {
            &line[..[line.find('%'), line.find("//")]
                .into_iter()
                .flatten()
                .min()
                .unwrap_or(line.len())]
        })
    };
    let has_command = |line: &str| {
        line.contains("_{") || line.replace("/\\", "").replace("\\/", "").contains('\\')
    };
    let code: String = lines().collect();
    let inner = code
        .trim()
        .trim_end_matches(['.', ','])
        .strip_prefix('$')
        .and_then(|code| code.strip_suffix('$'));
    lines().any(has_command) || inner.is_some_and(|inner| !inner.trim_matches('$').contains('$'))
}

pub(super) struct Printed {
    pub(super) text: String,
    /// Where each piece starts, in `text` and in the source.
    pieces: Vec<(usize, usize)>,
    /// With offsets in the source.
    pub(super) warnings: Vec<SyntaxError>,
}

impl Printed {
    pub(super) fn source_offset(&self, offset: usize) -> usize {
        let later = self.pieces.partition_point(|&(start, _)| start <= offset);
        later.checked_sub(1).map_or(0, |piece| self.pieces[piece].1)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Group {
    /// Braces that print nothing, and how many brackets were open at their start.
    Plain(usize),
    Index,
    /// A bar over more than a name.
    Bar,
}

struct Printer<'t> {
    source: &'t str,
    rest: &'t str,
    /// Where the piece being printed starts in the source.
    offset: usize,
    out: Printed,
    groups: Vec<(Group, usize)>,
    brackets: usize,
    /// Whether `&` aligns, instead of standing for "and".
    has_rows: bool,
}

pub(super) fn print(source: &str) -> Result<Printed, SyntaxError> {
    let out = Printed { text: String::new(), pieces: Vec::new(), warnings: Vec::new() };
    let has_rows = ["\\\\", "\\begin{align", "\\begin{split", "\\begin{array", "\\begin{eqnarray"]
        .iter()
        .any(|sign| source.contains(sign));
    let mut printer =
        Printer { source, rest: source, offset: 0, out, groups: Vec::new(), brackets: 0, has_rows };
    loop {
        printer.offset = source.len() - printer.rest.len();
        let Some(character) = printer.next() else { break };
        printer.character(character)?;
    }
    printer.put("");
    match printer.groups.last() {
        Some(&(_, offset)) => Err(SyntaxError::new(offset, "this brace is never closed")),
        None => Ok(printer.out),
    }
}

impl<'t> Printer<'t> {
    fn next(&mut self) -> Option<char> {
        let character = self.rest.chars().next()?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    fn eat(&mut self, start: &str) -> bool {
        self.rest.strip_prefix(start).map(|rest| self.rest = rest).is_some()
    }

    fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'t str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !belongs(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn put(&mut self, text: &str) {
        match text {
            "(" | "[" | "{" => self.brackets += 1,
            ")" | "]" | "}" => self.brackets = self.brackets.saturating_sub(1),
            "∧" | "∨" | "→" | "←" | "↔" | "⊕" | "&" | "|" => {
                let is_whole =
                    |offset: usize| self.out.pieces.first().is_none_or(|first| first.1 > offset);
                if let Some(&(group, offset)) = self.groups.last()
                    && group == Group::Plain(self.brackets)
                    && !is_whole(offset)
                    && self.out.warnings.last().is_none_or(|last| last.offset != offset)
                {
                    let message = "braces print nothing in LaTeX, so they do not group here; parentheses would";
                    self.out.warnings.push(SyntaxError::new(offset, message));
                }
            }
            _ => {}
        }
        // Leading space would hide that braces enclose the whole formula.
        if !(self.out.text.is_empty() && text.trim().is_empty()) {
            self.out.pieces.push((self.out.text.len(), self.offset));
            self.out.text.push_str(text);
        }
    }

    fn open(&mut self, group: Group) {
        self.groups.push((group, self.offset));
    }

    fn character(&mut self, character: char) -> Result<(), SyntaxError> {
        let is_in_index = self.groups.last().is_some_and(|&(group, _)| group == Group::Index);
        match character {
            '%' => _ = self.take_while(|c| c != '\n'),
            '/' if self.eat("/") => _ = self.take_while(|c| c != '\n'),
            '/' if self.eat("\\") => self.put("∧"),
            '\\' if self.eat("/") => self.put("∨"),
            '\\' => return self.command(),
            '$' => self.put(" "),
            '&' if self.has_rows => self.put(" "),
            '~' => self.tie(),
            '{' => self.open(if is_in_index { Group::Index } else { Group::Plain(self.brackets) }),
            '}' => match self.groups.pop() {
                None => return Err(SyntaxError::new(self.offset, "this brace was never opened")),
                Some((Group::Bar, _)) => self.put(")"),
                Some((Group::Index, _))
                    if self.groups.last().is_none_or(|g| g.0 != Group::Index) =>
                {
                    self.end_index()
                }
                Some(_) => {}
            },
            '_' | '^' => self.index(character),
            ',' if is_in_index => self.put("_"),
            _ if is_in_index && character.is_whitespace() => {}
            _ => self.put(character.encode_utf8(&mut [0; 4])),
        }
        Ok(())
    }

    fn tie(&mut self) {
        let before = self.source[..self.offset].chars().next_back();
        let could_negate = before.is_none_or(|c| c.is_whitespace() || "(&|".contains(c))
            && self.rest.starts_with(|c: char| c == '(' || is_name_character(c));
        if could_negate {
            let message = "`~` is a space in LaTeX, and is read so; write `\\neg` to negate";
            self.out.warnings.push(SyntaxError::new(self.offset, message));
        }
        self.put(" ");
    }

    /// An index becomes part of its name: `x_{1,2}` is `x_1_2`, and `x^{1}` is `xˆ1`.
    fn index(&mut self, sign: char) {
        if sign == '^' && (self.eat("\\prime") || self.eat("{\\prime}")) {
            return self.put("'");
        }
        let is_digit = |c: char| c.is_ascii_digit();
        if self.out.text.ends_with(['∀', '∃']) {
            return self.put(" ");
        }
        match sign {
            '^' if !self.rest.starts_with(|c| c == '{' || is_digit(c)) => return self.put("^"),
            '^' => self.put("ˆ"),
            _ => self.put("_"),
        }
        if self.eat("{") {
            self.open(Group::Index);
        } else if self.rest.starts_with(is_digit) {
            let digits = self.take_while(is_digit);
            self.put(digits);
            self.end_index();
        }
    }

    /// In `x_1x_2` a new name starts after the index.
    fn end_index(&mut self) {
        if self.rest.starts_with(char::is_alphabetic) {
            self.put(" ");
        }
    }

    fn command(&mut self) -> Result<(), SyntaxError> {
        let mut name = self.take_while(|c| c.is_ascii_alphabetic());
        if name.is_empty() {
            let start = self.rest;
            name = &start[..self.next().map_or(0, char::len_utf8)];
        }
        let printed =
            COMMANDS.iter().find(|(_, names)| names.split_whitespace().any(|n| n == name));
        match (name, printed) {
            (_, Some((text, _))) => self.put(text),
            _ if name.trim().is_empty() => self.put(" "),
            ("left" | "right", _) => _ = self.eat("."),
            ("bar" | "overline", _) => self.bar(),
            ("not", _) if self.eat("=") || self.eat(" =") => self.put("≠"),
            ("stackrel" | "overset", _) if self.eat_defining_equals() => self.put(":="),
            _ if SILENT.contains(&name) => {
                self.eat("*");
                while self.eat("{") {
                    let argument = self.take_while(|c| c != '}');
                    self.eat("}");
                    // Only these have a second argument.
                    if !(name == "begin"
                        && (argument == "array" || argument.starts_with("alignat")))
                    {
                        break;
                    }
                }
                self.put(" ");
            }
            _ => {
                let message = format!("the LaTeX command `\\{name}` is not part of the notation");
                return Err(SyntaxError::new(self.offset, message));
            }
        }
        Ok(())
    }

    /// The arguments of `\stackrel{\text{def}}{=}` and the like.
    fn eat_defining_equals(&mut self) -> bool {
        let end = self.rest.match_indices("}{=}").next().map(|(start, sign)| start + sign.len());
        let arguments = &self.rest[..end.unwrap_or(0)];
        let is_one_word = !arguments.contains(['(', '$', '\n']) && arguments.len() < 32;
        is_one_word
            && (arguments.contains("def") || arguments.contains("Delta"))
            && self.eat(arguments)
    }

    /// Over a name it is a mark, whose meaning depends on what is bound. Over more it negates.
    fn bar(&mut self) {
        self.rest = self.rest.trim_start();
        let is_grouped = self.eat("{");
        let mut depth = 0usize;
        let mut is_inside = |&c: &char| {
            depth = if c == '{' { depth + 1 } else { depth.wrapping_sub(usize::from(c == '}')) };
            depth != usize::MAX
        };
        let mut content = self.rest.chars().take(64).take_while(&mut is_inside);
        let is_name = !is_grouped || content.all(|c| is_name_character(c) || "{},^".contains(c));
        match self.rest.chars().next().filter(|&first| is_name && first.is_alphabetic()) {
            Some(first) => {
                self.next();
                self.put(&format!("{first}\u{304}"));
                is_grouped.then(|| self.open(Group::Plain(self.brackets)));
            }
            None if is_grouped => {
                self.put("¬");
                self.put("(");
                self.open(Group::Bar);
            }
            None => self.put("¬"),
        }
    }
}
