"""Outside answers for references.test.ts: a JSON job on stdin, and the answer on stdout."""
import json
import os
import sys
import tempfile

import numpy as np


def lda(job):
    from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    from sklearn.metrics import cohen_kappa_score

    class ShrunkToDiagonal:
        def fit(self, inputs):
            own = np.cov(inputs.T, bias=True)
            self.covariance_ = (1 - job["shrinkage"]) * own + job["shrinkage"] * np.diag(np.diag(own) + ([1] * 4 + [0.02] * 3))
            return self

    fitted = LinearDiscriminantAnalysis(solver="lsqr", covariance_estimator=ShrunkToDiagonal()).fit(job["inputs"], job["labels"])
    predicted = fitted.predict(job["inputs"])
    return {
        "weights": fitted.coef_.tolist(),
        "biases": fitted.intercept_.tolist(),
        "probabilities": fitted.predict_proba(job["inputs"]).tolist(),
        "predicted": predicted.tolist(),
        "kappa": cohen_kappa_score(job["labels"], predicted),
    }


def hmm(job):
    from hmmlearn.hmm import GMMHMM
    from sklearn.mixture import GaussianMixture

    def field(gaussians, name):
        return np.array([gaussian[name] for gaussian in gaussians])

    model = GMMHMM(n_components=4, n_mix=2, covariance_type="diag")
    model.startprob_, model.transmat_ = np.exp(job["start"]), np.exp(job["transitions"])
    model.weights_, model.means_, model.covars_ = (
        np.array([field(state, name) for state in job["gaussians"]]) for name in ("weight", "means", "variances")
    )
    first = job["firstGuess"]
    mixture = GaussianMixture(
        2, covariance_type="diag", reg_covar=job["addedVariance"], max_iter=job["rounds"], tol=0,
        weights_init=field(first, "weight"), means_init=field(first, "means"), precisions_init=1 / field(first, "variances"),
    ).fit(job["inputs"])
    return {
        "probabilities": model.predict_proba(job["inputs"]).tolist(),
        "filtered": [model.predict_proba(job["inputs"][:end])[-1].tolist() for end in range(1, 41)],
        "path": model.decode(job["inputs"], algorithm="viterbi")[1].tolist(),
        "mixture": [mixture.weights_.tolist(), mixture.means_.tolist(), mixture.covariances_.tolist()],
    }


def crf(job):
    import pycrfsuite

    items = [{"bias": 1.0, **{str(i): value for i, value in enumerate(inputs)}} for inputs in job["inputs"]]
    labels = [str(label) for label in job["labels"]]
    trainer = pycrfsuite.Trainer(verbose=False)
    trainer.set_params({
        "c2": job["penalty"], "epsilon": 1e-9, "delta": 1e-12, "feature.minfreq": -1e9,
        "feature.possible_states": True, "feature.possible_transitions": True,
    })
    trainer.append(items, labels)
    tagger = pycrfsuite.Tagger()
    with tempfile.TemporaryDirectory() as folder:
        trainer.train(os.path.join(folder, "model"))
        tagger.open(os.path.join(folder, "model"))
    info = tagger.info()
    tagger.set(items)
    return {
        "outputs": [
            {"bias": info.state_features.get(("bias", to), 0),
             "weights": [info.state_features.get((str(i), to), 0) for i in range(len(job["inputs"][0]))]}
            for to in "0123"
        ],
        "transitions": [[info.transitions.get((source, to), 0) for to in "0123"] for source in "0123"],
        "probabilities": [[tagger.marginal(label, t) for label in "0123"] for t in range(len(items))],
        "loss": -np.log(tagger.probability(labels)),
    }


json.dump({"lda": lda, "hmm": hmm, "crf": crf}[sys.argv[1]](json.load(sys.stdin)), sys.stdout)
