"""What to do about a fault of the disk or a database, told from the words of the system's own message."""

import re
from pathlib import Path

_REMEDIES = {
    "no space|disk is full|quota|file too large": "Check the free space and size limits in {folder}",
    "permission denied|not permitted|read-?only|access is denied": "Give this user permission to write in {folder}",
    r"lock|being used by another|resource busy": "Close the program that has the file open",
    "not a directory|is a directory|file exists": "Move away the file or folder that is in the way",
    "too many open files": "Raise the limit on open files (ulimit -n)",
    "name too long": "Move the home to a folder with a shorter path",
    "no such file": "Check that {folder} exists and is mounted",
    # SQLite says no more than this of a file that has met a size limit.
    "disk I/O error|input/output error": "Check the disk that holds {folder} for faults, free space and size limits",
}


def remedy_for(error: BaseException, folder: Path) -> str | None:
    cause = re.sub(r"(['\"]).*?\1", "", str(error).replace(str(folder), ""))  # a path can have any words in it
    remedy = next((text for pattern, text in _REMEDIES.items() if re.search(rf"(?i)\b({pattern})", cause)), None)
    return remedy and f"{remedy.format(folder=folder)}, and run again."
