//! Functions as a Verilog module or as BLIF, with every name made legal and kept distinct.

use std::io::{self, Write};

use rustc_hash::{FxHashMap, FxHashSet};

use super::functions::Functions;
use super::spelling::{spellable, unused_stem};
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
    fn new(functions: &'a Functions<'a>, names: Names) -> Wires<'a> {
        let stem = unused_stem("n", &names);
        Wires { functions, names, stem }
    }

    /// `node` is not the constant.
    fn of(&self, node: usize) -> String {
        match self.functions.inputs.get(node - 1) {
            Some(&var) => self.names.of(var).into(),
            None => format!("{}{node}", self.stem),
        }
    }
}

fn write_renaming(out: &mut dyn Write, comment: &str, new: &str, old: &str) -> io::Result<()> {
    if new == old { Ok(()) } else { writeln!(out, "{comment} port {new} is the variable {old:?}") }
}

impl Functions<'_> {
    pub(crate) fn write_verilog(&self, out: &mut dyn Write) -> io::Result<()> {
        let keywords: FxHashSet<&str> = KEYWORDS.split_whitespace().collect();
        let (ports, spelled) = self.verilog_ports(out, |name| {
            name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
                && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
                && !keywords.contains(name)
        })?;
        let wires = Wires::new(self, spelled);
        let value = |edge: Edge| match edge.as_constant() {
            Some(value) => format!("1'b{}", u8::from(value)),
            None => {
                format!("{}{}", if edge.is_negated() { "~" } else { "" }, wires.of(edge.node()))
            }
        };
        writeln!(
            out,
            "module strategy({});",
            Vec::from_iter(ports.iter().map(|it| &*it.1)).join(", ")
        )?;
        ports.iter().try_for_each(|(kind, name)| writeln!(out, "  {kind} {name};"))?;
        self.gates().try_for_each(|(node, _)| writeln!(out, "  wire {};", wires.of(node)))?;
        for (node, [a, b]) in self.gates() {
            writeln!(out, "  assign {} = {} & {};", wires.of(node), value(a), value(b))?;
        }
        for &(var, edge) in &self.outputs {
            writeln!(out, "  assign {} = {};", wires.names.of(var), value(edge))?;
        }
        writeln!(out, "endmodule")
    }

    /// The kind and the name of each port, and how each variable is spelled. A word that is all inputs
    /// or all outputs is one port, a bus. Comments tell of the names that had to change.
    fn verilog_ports(
        &self,
        out: &mut dyn Write,
        is_name: impl Fn(&str) -> bool,
    ) -> io::Result<(Vec<(String, String)>, Names)> {
        let is_input = |var: &Var| self.inputs.binary_search(var).is_ok();
        let mut bus_of = FxHashMap::default();
        for (word, bits) in self.names.words() {
            if bits.iter().all(|bit| is_input(bit) == is_input(&bits[0])) {
                bus_of
                    .extend(bits.into_iter().enumerate().map(|(index, bit)| (bit, (word, index))));
            }
        }
        let vars = || (0..self.names.len()).map(Var::new);
        let port_of = |var| {
            bus_of.get(&var).map_or(self.names.of(var), |(word, _)| word.name.as_str().into())
        };
        let own = Names::text(vars().map(|var| port_of(var).into_owned()).collect());
        let legal = spellable(&own, own.len(), is_name);
        let legal = |var| legal.of(own.find(&port_of(var)).expect("each variable has a port"));
        let reserved: FxHashSet<&str> = RESERVED_BY_SOME.split_whitespace().collect();
        // A space ends an escaped identifier.
        let escaped = |var| match legal(var) {
            name if reserved.contains(&*name) => format!("\\{name} "),
            name => name.into_owned(),
        };

        let mut ports = Vec::new();
        for (kind, var) in
            self.ports().filter(|(_, var)| bus_of.get(var).is_none_or(|it| it.1 == 0))
        {
            write_renaming(out, "//", &legal(var), &port_of(var))?;
            let range = bus_of.get(&var).map_or(String::new(), |(word, _)| {
                format!("{} [{}:0]", if word.is_signed { " signed" } else { "" }, word.width - 1)
            });
            ports.push((format!("{kind}{range}"), escaped(var)));
        }
        let index = |var| bus_of.get(&var).map_or(String::new(), |(_, index)| format!("[{index}]"));
        Ok((ports, Names::text(vars().map(|var| escaped(var) + &index(var)).collect())))
    }

    fn ports(&self) -> impl Iterator<Item = (&'static str, Var)> {
        let inputs = self.inputs.iter().map(|&var| ("input", var));
        inputs.chain(self.outputs.iter().map(|&(var, _)| ("output", var)))
    }

    pub(crate) fn write_blif(&self, out: &mut dyn Write) -> io::Result<()> {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "_[].".contains(c);
        let is_name =
            |name: &str| !name.is_empty() && !name.starts_with('.') && name.chars().all(is_plain);
        let wires = Wires::new(self, spellable(self.names, self.names.len(), is_name));
        let name = |var| wires.names.of(var);
        self.ports()
            .try_for_each(|(_, var)| write_renaming(out, "#", &name(var), &self.names.of(var)))?;
        writeln!(out, ".model strategy")?;
        self.ports().try_for_each(|(kind, var)| writeln!(out, ".{kind}s {}", name(var)))?;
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
