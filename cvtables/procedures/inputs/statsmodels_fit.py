"""What marginal means need of a statsmodels fit. statsmodels itself is never imported.

Its formulas are read by patsy or by formulaic, and this module hides which.
"""

import ast
import math
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from cvtables.errors import DataError
from cvtables_generators.arrays import Floats


@dataclass(frozen=True)
class Term:
    """A term of the formula: the data's columns that it uses, and its `span` in the design."""

    variables: frozenset[str]
    span: slice


class FittedModel:
    """A model that was fitted from a formula.

    `frame` holds the rows that the fit used. `factors` maps each column that the formula treats as
    categorical to its levels. `ordered_factors` are those whose order the user declared.
    `error_variance` is that of one observation, for least squares.
    """

    def __init__(self, fit: Any) -> None:
        data = getattr(getattr(fit, "model", None), "data", None)
        self._design: Any = getattr(data, "model_spec", None) or getattr(data, "design_info", None)
        if data is None or self._design is None or not hasattr(data, "frame"):
            raise DataError(
                "compare_model takes a statsmodels model that was fitted from a formula, as by "
                "smf.ols('y ~ group', frame).fit(); for any other, use compare_estimates",
                "fit",
            )
        self.formula: str = str(getattr(fit.model, "formula", ""))
        self.response = str(getattr(fit.model, "endog_names", ""))
        self.design_matrix: Floats = np.asarray(fit.model.exog, dtype=np.float64)
        self.frame = _used_rows(data)
        self._read_estimates(fit)
        self._read_terms()

    def design_rows(self, cases: Any) -> Floats:
        """The design matrix of a frame of cases."""
        if hasattr(self._design, "get_model_matrix"):
            return np.asarray(self._design.get_model_matrix(cases), dtype=np.float64)
        from patsy import build_design_matrices

        return np.asarray(build_design_matrices([self._design], cases, NA_action="raise")[0])

    def column_named(self, name: str) -> str:
        """The column for a factor as the formula writes it, such as dose for C(dose)."""
        written = {c.replace(" ", ""): c for term in self._design.term_slices for c in _codes(term)}
        code = written.get(name.replace(" ", "")) if isinstance(name, str) else None
        columns = self._columns_in(code) & self.factors.keys() if code else ()
        return next(iter(columns)) if len(columns) == 1 else name

    def _read_estimates(self, fit: Any) -> None:
        """Parameters after the coefficients, such as variance components, are left out."""
        width, names = self.design_matrix.shape[1], list(getattr(fit.params, "index", ()))
        if np.ndim(fit.params) != 1 or names[:width] != list(self._design.column_names):
            raise DataError(
                "this model does not have one coefficient for each column of its design; find the "
                "means and their covariance, and use compare_estimates",
                "fit",
            )
        self.coefficients: Floats = np.asarray(fit.params, dtype=np.float64)[:width]
        self.covariance: Floats = np.asarray(fit.cov_params(), dtype=np.float64)[:width, :width]
        on_t = bool(getattr(fit, "use_t", False))
        self.df = float(getattr(fit, "df_resid_inference", fit.df_resid)) if on_t else math.inf
        if not (self.df >= 1 and np.isfinite(self.covariance).all()):
            raise DataError("the model leaves no degrees of freedom for error", "fit")
        least_squares = type(fit.model).__name__ == "OLS"
        self.error_variance = float(fit.scale) if least_squares and fit.scale > 0 else None
        self.on_data_scale = hasattr(fit.model, "whiten") or hasattr(fit, "fe_params")

    def _read_terms(self) -> None:
        self.terms = [
            Term(frozenset().union(*map(self._columns_in, _codes(term))), span)
            for term, span in self._design.term_slices.items()
        ]
        flags = self.frame.select_dtypes(bool)  # formulaic takes these for numbers
        self.factors: dict[str, list[Any]] = {name: [False, True] for name in flags}
        self.ordered_factors: set[str] = set()
        for code, categories in _categories(self._design).items():
            for name in self._columns_in(code):
                if getattr(self.frame[name].dtype, "ordered", False) or _lists_levels(code):
                    self.ordered_factors.add(name)
                present = self.frame[name].drop_duplicates().sort_values().tolist()
                if len(present) > len(categories):
                    raise DataError(
                        f"{code} makes a factor with fewer levels than {name} has values; put that "
                        "factor in a column of its own, and fit the model again",
                        "fit",
                    )
                declared = [level for level in categories if level in present]
                self.factors[name] = declared if len(declared) == len(present) else present

    def _columns_in(self, code: str) -> frozenset[str]:
        """The columns that one factor of the formula names, such as dose in C(dose)."""
        if code in self.frame.columns:
            return frozenset([code])
        names = set(code.split("`")[1::2])
        for node in ast.walk(ast.parse("_".join(code.split("`")[::2]).strip(), mode="eval")):
            if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Q":
                names.add(ast.literal_eval(node.args[0]))
            elif isinstance(node, ast.Call):
                node.func = ast.Constant(None)  # a function may share its name with a column
            elif isinstance(node, ast.Name):
                names.add(node.id)
        return frozenset(name for name in names if name in self.frame.columns)


def _used_rows(data: Any) -> Any:
    import pandas

    frame = pandas.DataFrame(data.frame)
    if len(frame) == len(data.endog):
        return frame
    if frame.index.is_unique:
        return frame.loc[data.row_labels]
    kept = np.delete(np.arange(len(frame)), getattr(data, "missing_row_idx", []))
    if len(kept) != len(data.endog):
        raise DataError("the data's index repeats itself; reset it, and fit the model again", "fit")
    return frame.iloc[kept]


def _codes(term: Any) -> list[str]:
    return [factor.code if hasattr(factor, "code") else factor.expr for factor in term.factors]


def _lists_levels(code: str) -> bool:
    """Whether a factor of the formula has its levels spelled out, as in C(dose, levels=[5, 0])."""
    return re.search(r",\s*levels\s*=", code) is not None


def _categories(design: Any) -> dict[str, list[Any]]:
    """The levels of each categorical factor of the formula, by its code."""
    if hasattr(design, "factor_infos"):
        infos = design.factor_infos.items()
        return {f.code: list(info.categories) for f, info in infos if info.type == "categorical"}
    return {f.expr: list(state.levels) for f, state in design.factor_contrasts.items()}
