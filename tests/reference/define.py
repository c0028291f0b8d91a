from sapbook.trials.define.simulate import make


def write_inputs(folder):
    for name, table in make().items():
        table.to_csv(folder / f"{name}.csv", index=False)
