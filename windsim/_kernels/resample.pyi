from windsim._arrays import Floats, Integers, Singles

def sample(
    records: Singles, record_of: Integers, starts: Integers, weights: Singles, means: Floats, samples: Floats
) -> None: ...
