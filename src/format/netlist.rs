//! Functions as a Verilog module or as BLIF, with every name made legal and kept distinct.

use std::borrow::Cow;
use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::functions::Functions;
use super::spelling::spellable;
use crate::logic::{Edge, Names, Var};

/// Those of Verilog and of SystemVerilog, since tools read either.
const KEYWORDS: &str = "accept_on alias always always_comb always_ff always_latch and assert assign \
    assume automatic before begin bind bins binsof bit break buf bufif0 bufif1 byte case casex casez \
    cell chandle checker class clocking cmos config const constraint context continue cover \
    covergroup coverpoint cross deassign default defparam design disable dist do edge else end \
    endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface \
    endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask \
    enum event eventually expect export extends extern final first_match for force foreach forever \
    fork forkjoin function generate genvar global highz0 highz1 if iff ifnone ignore_bins \
    illegal_bins implements implies import incdir include initial inout input inside instance int \
    integer interconnect interface intersect join join_any join_none large let liblist library local \
    localparam logic longint macromodule matches medium modport module nand negedge nettype new \
    nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter pmos \
    posedge primitive priority program property protected pull0 pull1 pulldown pullup \
    pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime \
    ref reg reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always \
    s_eventually s_nexttime s_until s_until_with scalared sequence shortint shortreal showcancelled \
    signed small soft solve specify specparam static string strong strong0 strong1 struct super \
    supply0 supply1 sync_accept_on sync_reject_on table tagged task this throughout time \
    timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior trireg type typedef union \
    unique unique0 unsigned until until_with untyped use uwire var vectored virtual void wait \
    wait_order wand weak weak0 weak1 while wildcard wire with within wor xnor xor";

/// Those that only Icarus Verilog or Verilog-AMS reserve. Most tools take them as names, so a port
/// keeps its name as an escaped identifier: `\max ` is the same name as `max`.
const RESERVED_BY_SOME: &str = "bool wone wreal \
    above abs absdelay absdelta abstol ac_stim access acos acosh aliasparam analog analysis asin \
    asinh atan atan2 atanh branch ceil connect connectmodule connectrules continuous cos cosh ddt \
    ddt_nature ddx discipline discrete domain driver_update endconnectrules enddiscipline endnature \
    endparamset exclude exp expm1 final_step flicker_noise floor flow from ground hypot idt \
    idt_nature idtmod inf initial_step laplace_nd laplace_np laplace_zd laplace_zp last_crossing \
    limexp ln ln1p log max merged min nature net_resolution noise_table noise_table_log paramset \
    potential pow resolveto sin sinh slew split sqrt tan tanh timer transition units white_noise \
    zi_nd zi_np zi_zd zi_zp";

struct Wires<'a> {
    functions: &'a Functions<'a>,
    names: Names,
    /// What the names of gates start with, and no other.
    stem: String,
}

impl<'a> Wires<'a> {
    fn new(functions: &'a Functions<'a>, is_name: impl Fn(&str) -> bool) -> Wires<'a> {
        let (names, mut stem) =
            (spellable(functions.names, functions.names.len(), is_name), String::from("n"));
        while (0..names.len()).any(|index| names.of(Var::new(index)).starts_with(&stem)) {
            stem.push('_');
        }
        Wires { functions, names, stem }
    }

    fn ports(&self) -> impl Iterator<Item = (&'static str, Var)> {
        let inputs = self.functions.inputs.iter().map(|&var| ("input", var));
        inputs.chain(self.functions.outputs.iter().map(|&(var, _)| ("output", var)))
    }

    /// `node` is not the constant.
    fn of(&self, node: usize) -> String {
        match self.functions.inputs.get(node - 1) {
            Some(&var) => self.names.of(var).into(),
            None => format!("{}{node}", self.stem),
        }
    }

    /// Makes Verilog's escaped identifiers of the names in `reserved`. A space ends each.
    fn escape(&mut self, reserved: &FxHashSet<&str>) {
        let names = (0..self.names.len()).map(|index| self.names.of(Var::new(index)));
        let spell = |name: Cow<str>| match reserved.contains(&*name) {
            true => format!("\\{name} "),
            false => name.into(),
        };
        self.names = Names::Words(names.map(spell).collect());
    }

    fn write_renamings(&self, comment: &str, out: &mut dyn Write) -> io::Result<()> {
        let mut names =
            self.ports().map(|(_, var)| (self.names.of(var), self.functions.names.of(var)));
        names.try_for_each(|(new, old)| {
            if new == old {
                Ok(())
            } else {
                writeln!(out, "{comment} port {new} is the variable {old:?}")
            }
        })
    }
}

impl Functions<'_> {
    pub(crate) fn write_verilog(&self, out: &mut dyn Write) -> io::Result<()> {
        let keywords: FxHashSet<&str> = KEYWORDS.split_whitespace().collect();
        let mut wires = Wires::new(self, |name| {
            name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                && !keywords.contains(name)
        });
        wires.write_renamings("//", out)?;
        wires.escape(&RESERVED_BY_SOME.split_whitespace().collect());
        let value = |edge: Edge| match edge.as_constant() {
            Some(value) => format!("1'b{}", u8::from(value)),
            None => {
                format!("{}{}", if edge.is_negated() { "~" } else { "" }, wires.of(edge.node()))
            }
        };
        let ports: Vec<_> = wires.ports().map(|(_, var)| wires.names.of(var)).collect();
        writeln!(out, "module strategy({});", ports.join(", "))?;
        wires
            .ports()
            .try_for_each(|(kind, var)| writeln!(out, "  {kind} {};", wires.names.of(var)))?;
        self.gates().try_for_each(|(node, _)| writeln!(out, "  wire {};", wires.of(node)))?;
        for (node, [a, b]) in self.gates() {
            writeln!(out, "  assign {} = {} & {};", wires.of(node), value(a), value(b))?;
        }
        for &(var, edge) in &self.outputs {
            writeln!(out, "  assign {} = {};", wires.names.of(var), value(edge))?;
        }
        writeln!(out, "endmodule")
    }

    pub(crate) fn write_blif(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_[].".contains(c);
        let wires = Wires::new(self, |name| {
            !name.is_empty() && !name.starts_with('.') && name.chars().all(is_plain)
        });
        wires.write_renamings("#", out)?;
        writeln!(out, ".model strategy")?;
        wires
            .ports()
            .try_for_each(|(kind, var)| writeln!(out, ".{kind}s {}", wires.names.of(var)))?;
        let sign = |edge: Edge| u8::from(!edge.is_negated());
        for (node, [a, b]) in self.gates() {
            let [left, right, own] = [a.node(), b.node(), node].map(|node| wires.of(node));
            writeln!(out, ".names {left} {right} {own}\n{}{} 1", sign(a), sign(b))?;
        }
        for &(var, edge) in &self.outputs {
            let name = wires.names.of(var);
            match edge.as_constant() {
                Some(value) => writeln!(out, ".names {name}{}", if value { "\n1" } else { "" })?,
                None => writeln!(out, ".names {} {name}\n{} 1", wires.of(edge.node()), sign(edge))?,
            }
        }
        writeln!(out, ".end")
    }
}
