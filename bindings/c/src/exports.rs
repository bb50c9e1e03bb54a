//! The functions of `qdpll.h`, in its order.

use std::ffi::{CStr, c_char, c_int, c_uint};
use std::ptr;

use qsplit::Quantifier::{self, Exists, Forall};

use crate::boundary::{Stream, array, guard, note};
use crate::solver::Solver;
use crate::{Result, dependencies, require, text};

/// Exports functions whose first argument is a solver. A body may fail with `?`.
macro_rules! export {
    ($(fn $name:ident($solver:ident $(, $arg:ident: $type:ty)*) $(-> $out:ty)? $body:block)*) => {$(
        /// # Safety
        ///
        /// Pointers are null or valid, and no other thread is using the solver.
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name($solver: Option<&mut Solver> $(, $arg: $type)*) $(-> $out)? {
            guard(stringify!($name), || {
                let $solver = $solver.ok_or("the solver is null")?;
                let value = $body;
                Ok(value)
            })
        }
    )*};
}

#[unsafe(no_mangle)]
extern "C" fn qdpll_create() -> Box<Solver> {
    guard("qdpll_create", || Ok(Box::new(Solver::new())))
}

#[unsafe(no_mangle)]
extern "C" fn qdpll_delete(solver: Option<Box<Solver>>) {
    guard("qdpll_delete", || {
        drop(solver);
        Ok(())
    });
}

export! {
    fn qdpll_configure(solver, option: *const c_char) -> *const c_char {
        require(!option.is_null(), "the option is null")?;
        // SAFETY: the caller passes a C string.
        let option = unsafe { CStr::from_ptr(option) }.to_string_lossy();
        solver.settings.configure(&option).err().map_or(ptr::null(), CStr::as_ptr)
    }
    fn qdpll_adjust_vars(_solver, _count: c_uint) {}

    fn qdpll_new_scope(solver, kind: c_int) -> c_uint {
        solver.formula.open_scope(quantifier(kind)?, solver.formula.max_nesting() + 1)?
    }
    fn qdpll_new_scope_at_nesting(solver, kind: c_int, nesting: c_uint) -> c_uint {
        solver.formula.open_scope(quantifier(kind)?, nesting)?
    }
    fn qdpll_add_var_to_scope(solver, id: c_uint, nesting: c_uint) {
        solver.formula.add_to_scope(id, nesting)?
    }
    fn qdpll_add(solver, id: c_int) { solver.formula.add(id, solver.groups.open())? }
    fn qdpll_gc(solver) { solver.remove_unused()? }

    fn qdpll_get_max_scope_nesting(solver) -> c_uint { solver.formula.max_nesting() }
    fn qdpll_get_scope_type(solver, nesting: c_uint) -> c_int {
        solver.formula.scope_quantifier(nesting).map_or(0, |kind| sign(kind == Forall))
    }
    fn qdpll_get_max_declared_var_id(solver) -> c_uint { solver.formula.max_variable() }
    fn qdpll_is_var_declared(solver, id: c_uint) -> c_int {
        solver.formula.find(id).is_some().into()
    }
    fn qdpll_get_nesting_of_var(solver, id: c_uint) -> c_uint { solver.formula.nesting_of(id)? }
    fn qdpll_has_var_active_occs(solver, id: c_uint) -> c_int {
        solver.formula.nesting_of(id)?;
        solver.formula.occurs(id).into()
    }

    fn qdpll_push(solver) -> c_uint { solver.formula.push() }
    fn qdpll_pop(solver) -> c_uint { solver.formula.pop() }

    fn qdpll_new_clause_group(solver) -> c_uint { solver.groups.add(&mut solver.formula)? }
    fn qdpll_delete_clause_group(solver, id: c_uint) {
        solver.groups.delete(id, &mut solver.formula)?
    }
    fn qdpll_exists_clause_group(solver, id: c_uint) -> c_int {
        solver.groups.get(id).is_ok().into()
    }
    fn qdpll_open_clause_group(solver, id: c_uint) { solver.groups.set_open(id)? }
    fn qdpll_close_clause_group(solver, id: c_uint) { solver.groups.close(id)? }
    fn qdpll_get_open_clause_group(solver) -> c_uint { solver.groups.open_id() }
    fn qdpll_activate_clause_group(solver, id: c_uint) {
        solver.formula.edit().switch_group(solver.groups.get(id)?, true)?
    }
    fn qdpll_deactivate_clause_group(solver, id: c_uint) {
        solver.formula.edit().switch_group(solver.groups.get(id)?, false)?
    }

    fn qdpll_assume(solver, literal: c_int) { solver.assume(literal)? }
    fn qdpll_get_assumption_candidates(solver) -> *mut c_int {
        array(&dependencies::independent(&solver.formula))?
    }
    fn qdpll_sat(solver) -> c_int {
        solver.solve()?.map_or(0, |value| if value { 10 } else { 20 })
    }
    fn qdpll_get_value(solver, id: c_uint) -> c_int {
        solver.formula.nesting_of(id)?;
        solver.answer.as_ref().and_then(|answer| answer.value_of(id)).map_or(0, sign)
    }
    fn qdpll_get_relevant_assumptions(solver) -> *mut c_int {
        array(solver.decided()?.needed_assumptions())?
    }
    fn qdpll_get_relevant_clause_groups(solver) -> *mut c_uint {
        array(&solver.groups.ids(solver.decided()?.needed_groups()?))?
    }
    fn qdpll_reset(solver) { solver.reset() }
    fn qdpll_reset_learned_constraints(solver) { solver.formula.edit().forget() }

    fn qdpll_init_deps(_solver) {}
    fn qdpll_reset_deps(_solver) {}
    fn qdpll_var_depends(solver, outer: c_uint, inner: c_uint) -> c_int {
        dependencies::depends(&solver.formula, outer, inner)?.into()
    }
    fn qdpll_print_deps(solver, id: c_uint) {
        Stream::STDOUT.print(text::line(&dependencies::dependents(&solver.formula, id)?))
    }
    fn qdpll_dump_dep_graph(solver) {
        Stream::STDOUT.print(text::graph(&dependencies::levels(&solver.formula)))
    }

    fn qdpll_print(solver, file: *mut libc::FILE) {
        // SAFETY: the caller passes an open file.
        unsafe { Stream::new(file) }?.print(text::formula(&solver.formula))
    }
    fn qdpll_print_qdimacs_output(solver) {
        Stream::STDOUT.print(text::result(&solver.formula, solver.answer.as_ref()))
    }
    fn qdpll_print_stats(solver) { note("qdpll_print_stats", text::counters(&solver.counters)) }
    fn qdpll_reset_stats(solver) { solver.counters.clear() }
}

fn quantifier(kind: c_int) -> Result<Quantifier> {
    match kind {
        -1 => Ok(Exists),
        1 => Ok(Forall),
        _ => Err(format!("{kind} is neither QDPLL_QTYPE_EXISTS nor QDPLL_QTYPE_FORALL").into()),
    }
}

fn sign(is_positive: bool) -> c_int {
    if is_positive { 1 } else { -1 }
}
