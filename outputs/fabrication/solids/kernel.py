"""Whether Open CASCADE can be loaded."""

from ....design import InputError

_SYSTEM_PACKAGES = {
    "libGL": ("libgl1", "mesa-libGL"),
    "libX11": ("libx11-6", "libX11"),
    "libXrender": ("libxrender1", "libXrender"),
}


def require_kernel() -> None:
    """Import Open CASCADE, or say which system package it lacks.

    It is used without CadQuery, whose own imports take seconds and add nothing that is needed here.
    """
    try:
        import OCP  # noqa: F401
    except ImportError as error:
        for library, (debian, fedora) in _SYSTEM_PACKAGES.items():
            if f"{library}.so" in str(error):
                raise InputError(
                    "",
                    f"STEP files need the system library {library}; install it with "
                    f"`sudo apt install {debian}` (Debian, Ubuntu) or `sudo dnf install {fedora}` (Fedora)",
                ) from None
        raise
