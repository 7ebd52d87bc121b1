import pytest

RULES = """
    1,Reference with subject People,Type:^Reference;Subject:^People
    2,Reference with subject Vessels,Type:^Reference;Subject:^Vessels
    3,Image,Type:^Image
"""
TYPES = """
    8,1,married to,married to,1,1
    7,2,child of,parent of,1,1,,,,Siblings; Parents; Children
    9,3,captain of,captained by,1,2
    1,4,depicts,depicted by,3,0,,,9
    5,5,advised,advised by,1,1
"""
ROWS = """
    ann,married to,bob,1900
    bob,parent of,cy
    ann,captain of,boat
    town,captain of,boat
    bob,advised,cy
"""


@pytest.fixture
def folder(archive):
    """Its one old mistake is a town that is a captain."""
    return archive(relationships=ROWS, types=TYPES, rules=RULES, settings="# Ours.\ntitle = 'Harbor'  # for now\n")


@pytest.fixture
def files(folder):
    return lambda: {path.name: path.read_bytes() for path in folder.iterdir()}
