from sapbook.trials.ready2change import TRIAL


def write_inputs(folder):
    sample = TRIAL.sample
    for name, table in sample.make(seed=sample.seed, n=sample.n).items():
        table.to_csv(folder / f"{name}.csv", index=False)
