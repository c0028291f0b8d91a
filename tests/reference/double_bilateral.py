from sapbook.study.sample import write_sample
from sapbook.trials.bilateral import TRIAL


def write_inputs(folder):
    write_sample(TRIAL.sample, folder)
