"""How every benchmark prints a figure."""


def show(what, value, unit):
    print(f"{what:<66}{value:>9.2f} {unit}", flush=True)
