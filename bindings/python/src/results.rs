//! What the jobs of a formula give.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use qsplit::Error;

use crate::call::{Call, lock};
use crate::qbf::Qbf;
use crate::turns::Turns;
use crate::{error, spelled};

#[pyclass(frozen, get_all, module = "qsplit._native")]
pub(crate) struct Answer {
    value: Option<bool>,
    reason: Option<&'static str>,
    engine: Option<&'static str>,
    witness: Option<Vec<(String, bool)>>,
    certificate: Option<Certificate>,
    proof: Option<Vec<u8>>,
    stats: Vec<(&'static str, u64)>,
}

impl Answer {
    pub(crate) fn new(answer: qsplit::Answer) -> Result<Answer, Error> {
        let written = |proof: &qsplit::Proof| {
            let mut text = Vec::new();
            proof.write(&mut text).map(|()| text)
        };
        Ok(Answer {
            value: answer.value().ok(),
            reason: answer.value().err().map(spelled::of_reason),
            engine: answer.engine().map(qsplit::Engine::name),
            witness: answer.witness().map(<[_]>::to_vec),
            certificate: answer.certificate().map(|found| Certificate(Arc::new(found.clone()))),
            proof: answer.proof().map(written).transpose()?,
            stats: answer.stats().to_vec(),
        })
    }
}

#[pyclass(frozen, skip_from_py_object, module = "qsplit._native")]
#[derive(Clone)]
pub(crate) struct Certificate(Arc<qsplit::Certificate>);

#[pymethods]
impl Certificate {
    fn to_bytes(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Certificate> {
        let loaded = py.detach(|| qsplit::Certificate::from_bytes(bytes));
        Ok(Certificate(Arc::new(loaded.map_err(|cause| error::raise(py, cause))?)))
    }

    fn winner(&self) -> &'static str {
        spelled::of_quantifier(self.0.winner())
    }

    fn prefix(&self) -> Vec<(&'static str, Vec<String>)> {
        spelled::of_blocks(self.0.prefix())
    }

    fn words(&self) -> spelled::Sorts {
        spelled::of_words(self.0.words())
    }

    fn moves(&self, py: Python<'_>) -> Option<Vec<Vec<(String, bool)>>> {
        py.detach(|| self.0.moves())
    }

    fn play(&self, py: Python<'_>, true_names: HashSet<String>) -> Vec<(String, bool)> {
        py.detach(|| self.0.play(|name| true_names.contains(name)))
    }

    fn write(&self, py: Python<'_>, format: &str, call: &Call) -> PyResult<Vec<u8>> {
        let (certificate, format, mut text) =
            (Arc::clone(&self.0), spelled::circuit_format(format)?, Vec::new());
        call.run(py, move |_| Ok(certificate.write(format, &mut text).map(|()| text)?))
    }
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct CertificateFile(Arc<qsplit::CertificateFile>);

#[pymethods]
impl CertificateFile {
    #[new]
    fn new(py: Python<'_>, name: String, content: Vec<u8>, call: &Call) -> PyResult<Self> {
        let file = call.run(py, move |options| {
            qsplit::CertificateFile::read(&content[..], &options.input_name(name))
        });
        Ok(CertificateFile(Arc::new(file?)))
    }

    fn winner(&self) -> Option<&'static str> {
        self.0.winner().map(spelled::of_quantifier)
    }

    fn inputs(&self) -> Vec<String> {
        self.0.inputs()
    }

    fn outputs(&self) -> Vec<String> {
        self.0.outputs()
    }

    fn play(&self, py: Python<'_>, moves: HashMap<String, bool>) -> Vec<(String, bool)> {
        py.detach(|| self.0.play(|name| moves.get(name).copied()))
    }

    fn write(&self, py: Python<'_>, format: &str, call: &Call) -> PyResult<Vec<u8>> {
        let (file, format, mut text) =
            (Arc::clone(&self.0), spelled::circuit_format(format)?, Vec::new());
        call.run(py, move |_| file.write(format, &mut text).map(|()| text))
    }
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Synthesis(pub(crate) Arc<qsplit::Synthesis>);

#[pymethods]
impl Synthesis {
    fn to_bytes(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Synthesis> {
        let loaded = py.detach(|| qsplit::Synthesis::from_bytes(bytes));
        Ok(Synthesis(Arc::new(loaded.map_err(|cause| error::raise(py, cause))?)))
    }

    fn words(&self) -> spelled::Sorts {
        spelled::of_words(self.0.words())
    }

    fn is_total(&self) -> bool {
        self.0.is_total()
    }

    fn inputs(&self) -> Vec<String> {
        self.0.inputs()
    }

    fn play(&self, py: Python<'_>, true_names: HashSet<String>) -> Vec<(String, bool)> {
        py.detach(|| self.0.play(|name| true_names.contains(name)))
    }

    fn write(&self, py: Python<'_>, format: &str, call: &Call) -> PyResult<Vec<u8>> {
        let (synthesis, format, mut text) =
            (Arc::clone(&self.0), spelled::circuit_format(format)?, Vec::new());
        call.run(py, move |_| Ok(synthesis.write(format, &mut text).map(|()| text)?))
    }
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Models(Turns<qsplit::Models>);

impl Models {
    pub(crate) fn new(models: qsplit::Models) -> Models {
        Models(Turns::new(models))
    }
}

#[pymethods]
impl Models {
    fn variables(&self, py: Python<'_>) -> PyResult<Vec<String>> {
        self.0.with(py, |models| models.variables().to_vec())
    }

    fn next(&self, py: Python<'_>, call: &Call) -> PyResult<Option<Vec<bool>>> {
        // A move that is known already is not worth a thread.
        if let Some(next) = self.0.with(py, |models| models.is_quick().then(|| models.next()))? {
            return next.transpose().map_err(|cause| error::raise(py, cause));
        }
        let models = self.0.lend(py)?;
        call.run(py, move |_| lock(&models).next().transpose())
    }
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Diagram(pub(crate) Arc<qsplit::Diagram>);

#[pymethods]
impl Diagram {
    fn to_bytes(&self, py: Python<'_>) -> Vec<u8> {
        py.detach(|| self.0.to_bytes())
    }

    #[staticmethod]
    fn from_bytes(py: Python<'_>, bytes: &[u8]) -> PyResult<Diagram> {
        let loaded = py.detach(|| qsplit::Diagram::from_bytes(bytes));
        Ok(Diagram(Arc::new(loaded.map_err(|cause| error::raise(py, cause))?)))
    }

    fn nodes(&self) -> usize {
        self.0.nodes()
    }

    fn evaluate(&self, true_names: HashSet<String>) -> bool {
        self.0.evaluate(|name| true_names.contains(name))
    }

    fn picture(&self, py: Python<'_>) -> PyResult<Picture> {
        let picture = self.0.picture().map_err(|cause| error::raise(py, cause))?;
        Ok(Picture(Arc::new(picture)))
    }

    fn write(&self, py: Python<'_>, format: &str, call: &Call) -> PyResult<Vec<u8>> {
        let (diagram, format, mut text) =
            (Arc::clone(&self.0), spelled::format(format)?, Vec::new());
        call.run(py, move |options| diagram.write(format, &mut text, &options).map(|()| text))
    }
}

#[pyclass(frozen, module = "qsplit._native")]
pub(crate) struct Picture(pub(crate) Arc<qsplit::Picture>);

#[pymethods]
impl Picture {
    fn draw(&self, py: Python<'_>, kind: &str, call: &Call) -> PyResult<String> {
        let draw = match kind {
            "svg" => qsplit::Picture::svg,
            "dot" => qsplit::Picture::dot,
            "html" => qsplit::Picture::html,
            _ => return Err(PyValueError::new_err("a picture is svg, dot or html")),
        };
        let picture = Arc::clone(&self.0);
        call.run(py, move |_| Ok(draw(&picture)))
    }
}

#[pyclass(frozen, get_all, module = "qsplit._native")]
pub(crate) struct Comparison {
    table: String,
    csv: String,
    html: String,
    cactus: String,
    disagreements: Vec<String>,
}

#[pymethods]
impl Comparison {
    #[new]
    fn new(
        py: Python<'_>,
        formulas: Vec<(String, Py<Qbf>)>,
        engines: Vec<String>,
        limit: Duration,
        call: &Call,
    ) -> PyResult<Comparison> {
        let engines: Vec<_> =
            engines.iter().map(|e| spelled::engine(e)).collect::<PyResult<_>>()?;
        let mut runs = qsplit::Comparison::with_limit(limit);
        for (name, qbf) in &formulas {
            for &engine in &engines {
                py.check_signals()?;
                let (name, qbf) = (name.clone(), Arc::clone(&qbf.get().0));
                runs = call.run(py, move |options| {
                    runs.run(&name, &qbf, engine, &options);
                    Ok(runs)
                })?;
            }
        }
        Ok(Comparison {
            table: runs.to_string(),
            csv: runs.csv(),
            html: runs.html(),
            cactus: runs.cactus(),
            disagreements: runs.disagreements(),
        })
    }
}
