//! A formula and its jobs.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use qsplit::{Error, Evidence, Explain, Explanation, Options};

use crate::builder::Cost;
use crate::call::Call;
use crate::literals::Rows;
use crate::results::{Answer, Diagram, Models, Picture, Synthesis};
use crate::{error, spelled};

/// A file, or content with what messages call it.
#[derive(FromPyObject)]
pub(crate) enum Source {
    Content(String, pyo3::pybacked::PyBackedBytes),
    File(PathBuf),
}

type Load<T> = Box<dyn FnOnce(Options) -> Result<T, Error> + Send>;

impl Source {
    /// Copies the content, since the work may outlive the interpreter.
    fn loader<T: 'static>(
        self,
        open: fn(PathBuf, &Options) -> Result<T, Error>,
        read: fn(&[u8], &Options) -> Result<T, Error>,
    ) -> Load<T> {
        match self {
            Source::File(path) => Box::new(move |options| open(path, &options)),
            Source::Content(name, content) => {
                let content = content.to_vec();
                Box::new(move |options| read(&content, &options.input_name(name)))
            }
        }
    }

    fn evidence(self) -> Load<Evidence> {
        self.loader(Evidence::open, |content, options| Evidence::read(content, options))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Showing {
    engine: String,
    order: Vec<(String, bool)>,
    by_occurrences: bool,
    shortcuts: bool,
    polarity: bool,
    lines: usize,
    width: usize,
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Qbf(pub(crate) Arc<qsplit::Qbf>);

impl From<qsplit::Qbf> for Qbf {
    fn from(qbf: qsplit::Qbf) -> Qbf {
        Qbf(Arc::new(qbf))
    }
}

#[pymethods]
impl Qbf {
    #[staticmethod]
    fn read(
        py: Python<'_>,
        source: Source,
        format: Option<&str>,
        ignore_header: bool,
        call: &Call,
    ) -> PyResult<Qbf> {
        let format = format.map(spelled::format).transpose()?;
        let load =
            source.loader(qsplit::Qbf::open, |text, options| qsplit::Qbf::read(text, options));
        call.run(py, move |options| {
            load(format.into_iter().fold(options.ignore_header(ignore_header), Options::format))
        })
        .map(Qbf::from)
    }

    #[staticmethod]
    fn from_clauses(
        prefix: Vec<(String, Bound<'_, PyAny>)>,
        clauses: &Bound<'_, PyAny>,
        dependencies: &Bound<'_, PyAny>,
        free: Option<&str>,
        call: &Call,
    ) -> PyResult<Qbf> {
        let free = free.map(spelled::free).transpose()?;
        let (mut quantifiers, mut blocks) = (Vec::new(), Rows::default());
        for (quantifier, variables) in prefix {
            quantifiers.push(spelled::quantifier(&quantifier)?);
            blocks.push(&variables)?;
        }
        let (rows, lines) = (Rows::of(clauses)?, Rows::of(dependencies)?);
        call.run(clauses.py(), move |_| {
            let prefix = quantifiers.into_iter().zip(blocks.iter());
            let sets = lines.iter().filter_map(|line| {
                let mut numbers = line.into_iter();
                Some((numbers.next()?, numbers))
            });
            qsplit::Qbf::from_clauses_with_dependencies(prefix, rows.iter(), sets, free)
        })
        .map(Qbf::from)
    }

    #[staticmethod]
    fn generate(
        py: Python<'_>,
        family: &str,
        size: usize,
        seed: u64,
        call: &Call,
    ) -> PyResult<Qbf> {
        let family = spelled::family(family)?;
        call.run(py, move |_| family.generate(size, seed)).map(Qbf::from)
    }

    fn header(&self) -> Option<(u64, u64)> {
        self.0.header()
    }

    fn to_bytes(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Qbf> {
        let loaded = py.detach(|| qsplit::Qbf::from_bytes(bytes));
        Ok(Qbf(Arc::new(loaded.map_err(|cause| error::raise(py, cause))?)))
    }

    fn format(&self) -> &'static str {
        self.0.format().name()
    }

    fn warnings(&self) -> Vec<String> {
        let warnings = self.0.warnings().iter().filter(|w| !w.is_about_free_variables());
        warnings.map(ToString::to_string).collect()
    }

    /// The warning that is due only when the formula is decided.
    fn left_free(&self) -> Option<String> {
        self.0.warnings().iter().find(|w| w.is_about_free_variables()).map(ToString::to_string)
    }

    fn variables(&self) -> Vec<String> {
        self.0.variables()
    }

    fn free_variables(&self) -> Vec<String> {
        self.0.free_variables()
    }

    fn words(&self) -> spelled::Sorts {
        spelled::of_words(self.0.words())
    }

    fn prefix(&self, py: Python<'_>, call: &Call) -> PyResult<Vec<(&'static str, Vec<String>)>> {
        self.run(py, call, qsplit::Qbf::prefix).map(spelled::of_blocks)
    }

    fn dependencies(&self) -> Option<Vec<(String, Vec<String>)>> {
        self.0.dependencies()
    }

    fn clauses(&self, py: Python<'_>) -> Option<Vec<Vec<i32>>> {
        py.detach(|| self.0.clauses())
    }

    fn assign(&self, py: Python<'_>, values: Vec<(String, bool)>, call: &Call) -> PyResult<Qbf> {
        self.run(py, call, |qbf, options| qbf.assign(values, options)).map(Qbf::from)
    }

    /// The answer, the cost in hexadecimal, and what ended the search early.
    fn optimize(
        &self,
        py: Python<'_>,
        cost: &Cost,
        is_maximized: bool,
        call: &Call,
    ) -> PyResult<(Answer, Option<String>, Option<&'static str>)> {
        let search = if is_maximized { qsplit::Qbf::maximize } else { qsplit::Qbf::minimize };
        let cost = Arc::clone(&cost.0);
        self.run(py, call, move |qbf, options| {
            let best = search(qbf, &cost, options)?;
            let (cost, stopped) = (best.cost().map(|cost| format!("{cost:x}")), best.stopped());
            Ok((Answer::new(best.answer().clone())?, cost, stopped.map(spelled::of_reason)))
        })
    }

    fn summary(&self) -> String {
        self.0.summary()
    }

    fn notation(&self, most: usize) -> Option<String> {
        self.0.notation(most)
    }

    fn latex(&self, most: usize) -> Option<String> {
        self.0.latex(most)
    }

    fn write(&self, py: Python<'_>, format: &str, call: &Call) -> PyResult<Vec<u8>> {
        let (format, mut text) = (spelled::format(format)?, Vec::new());
        self.run(py, call, move |qbf, options| {
            qbf.write_with(format, &mut text, options).map(|()| text)
        })
    }

    fn write_cleansed(&self, py: Python<'_>, call: &Call) -> PyResult<Vec<u8>> {
        let mut text = Vec::new();
        self.run(py, call, move |qbf, options| {
            qbf.write_cleansed(&mut text, options).map(|()| text)
        })
    }

    fn solve(
        &self,
        py: Python<'_>,
        witness: bool,
        certificate: bool,
        proof: bool,
        call: &Call,
    ) -> PyResult<Answer> {
        let qbf = Arc::clone(&self.0);
        call.run_until_sent(py, move |options, send| {
            let options = options.witness(witness).certificate(certificate);
            if proof {
                send(qbf.prove(&options).and_then(Answer::new));
            } else {
                qbf.solve_then(&options, |answer| send(Answer::new(answer)));
            }
        })
    }

    fn check(&self, py: Python<'_>, evidence: Source, call: &Call) -> PyResult<(bool, String)> {
        let load = evidence.evidence();
        let verified =
            self.run(py, call, |qbf, options| qbf.check(load(options.clone())?, options))?;
        Ok((verified.value(), verified.to_string()))
    }

    fn synthesize(&self, py: Python<'_>, call: &Call) -> PyResult<Synthesis> {
        Ok(Synthesis(Arc::new(self.run(py, call, |qbf, options| qbf.synthesize(options))?)))
    }

    fn check_synthesis(&self, py: Python<'_>, functions: Source, call: &Call) -> PyResult<()> {
        let load = functions.evidence();
        self.run(py, call, |qbf, options| qbf.check_synthesis(load(options.clone())?, options))
    }

    fn preprocess(&self, py: Python<'_>, call: &Call) -> PyResult<Qbf> {
        self.run(py, call, qsplit::Qbf::preprocess).map(Qbf::from)
    }

    fn eliminate(&self, py: Python<'_>, call: &Call) -> PyResult<(Diagram, Qbf)> {
        self.run(py, call, |qbf, options| {
            let diagram = qbf.eliminate(options)?;
            let circuit = diagram.to_qbf(options)?;
            Ok((Diagram(Arc::new(diagram)), circuit.into()))
        })
    }

    fn models(&self, py: Python<'_>, call: &Call) -> PyResult<Models> {
        self.run(py, call, qsplit::Qbf::models).map(Models::new)
    }

    /// In hexadecimal, which Python reads at any length.
    fn count_models(&self, py: Python<'_>, limit: Option<usize>, call: &Call) -> PyResult<String> {
        self.run(py, call, move |qbf, options| match limit {
            Some(most) => Ok(format!("{:x}", qbf.count_models_up_to(most, options)?)),
            None => Ok(format!("{:x}", qbf.count_models(options)?)),
        })
    }

    fn explain(
        &self,
        py: Python<'_>,
        showing: Showing,
        call: &Call,
    ) -> PyResult<(String, Picture)> {
        let how = Explain::new(spelled::engine(&showing.engine)?)
            .order(showing.order)
            .by_occurrences(showing.by_occurrences)
            .shortcuts(showing.shortcuts)
            .lines(showing.lines)
            .width(showing.width);
        let job = if showing.polarity { qsplit::Qbf::polarities } else { qsplit::Qbf::explain };
        self.run(py, call, move |qbf, options| {
            let explanation: Explanation = job(qbf, &how, options)?;
            Ok((explanation.to_string(), Picture(Arc::new(explanation.picture()))))
        })
    }
}

impl Qbf {
    fn run<T: Send + 'static>(
        &self,
        py: Python<'_>,
        call: &Call,
        job: impl FnOnce(&qsplit::Qbf, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let qbf = Arc::clone(&self.0);
        call.run(py, move |options| job(&qbf, &options))
    }
}

#[pyfunction]
pub(crate) fn compress(py: Python<'_>, proof: Source, call: &Call) -> PyResult<Vec<u8>> {
    let (load, mut text) = (proof.evidence(), Vec::new());
    call.run(py, move |options| {
        // The time limit is the search's alone: there is always a result.
        load(Options::new())?.compress(&options)?.write(&mut text)?;
        Ok(text)
    })
}
