from windsim._arrays import Floats, Integers

def add_energy(
    samples: Floats, channels: Integers, sections: Floats, state: Floats, energy: Floats
) -> None: ...
