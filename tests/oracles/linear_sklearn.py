"""scikit-learn's linear models on synthetic rows with mixed units and correlated columns."""

import numpy as np
from sklearn.compose import TransformedTargetRegressor
from sklearn.linear_model import BayesianRidge, ElasticNet, Lasso, LinearRegression, Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler, StandardScaler
from sklearn.svm import LinearSVR
from writer import write

random = np.random.default_rng(0)
z = random.normal(size=(150, 19)) + random.normal(size=(150, 1))
x = (z * np.geomspace(0.1, 100, 19) + np.linspace(-5, 2000, 19)).astype(np.float32).astype(float)
y = (500 + z[:, ::3] @ random.normal(scale=20, size=7) + random.normal(scale=15, size=150)).astype(np.float32)
y = y.astype(float)


def standardised(model):
    whole = TransformedTargetRegressor(make_pipeline(StandardScaler(), model), transformer=StandardScaler())
    return whole.fit(x, y).predict(x)


exact = {"tol": 1e-12, "max_iter": 10**6}
plain = LinearRegression().fit(x, y)
sparse = Lasso(alpha=3, **exact).fit(x, y)
bayesian = BayesianRidge(tol=1e-12).fit(x, y)
write(
    x=x,
    y=y,
    standard=StandardScaler().fit_transform(x),
    range=MinMaxScaler().fit_transform(x),
    least_squares=plain.predict(x),
    coefficients=plain.coef_,
    intercept=plain.intercept_,
    ridge=standardised(Ridge(alpha=20)),
    raw_ridge=Ridge(alpha=20).fit(x, y).predict(x),
    lasso=standardised(Lasso(alpha=0.02, **exact)),
    raw_lasso=sparse.predict(x),
    raw_lasso_coefficients=sparse.coef_,
    elastic_net=standardised(ElasticNet(alpha=0.05, l1_ratio=0.3, **exact)),
    bayesian=standardised(BayesianRidge(tol=1e-12)),
    raw_bayesian=bayesian.predict(x),
    raw_bayesian_l2=bayesian.lambda_ / bayesian.alpha_,
    svr=standardised(LinearSVR(C=2, epsilon=0.1, tol=1e-9, max_iter=10**6, random_state=0)),
    weak_svr=standardised(LinearSVR(C=0.002, epsilon=0, tol=1e-9, max_iter=10**6, random_state=0)),
)
