from windsim._arrays import Floats, Integers, Singles

def sample(
    records: Singles,
    record_of: Integers,
    gains: Floats,
    means: Floats,
    starts: Integers,
    weights: Singles,
    samples: Floats,
) -> None: ...
