"""The messages are shared with the command line. Where one names a flag or a command, a page names its own means."""

_IN_A_PAGE = {
    "give --new-field": "tick the box below",
    "give --with-relationships": "tick the box",
    "crmweave types list shows them.": "The list of types shows them.",
    "crmweave rules list shows them.": "The list of rules shows them.",
    "crmweave rules list shows the ids.": "Choose one from the list.",
}


def for_the_browser(message: str) -> str:
    for advice, instead in _IN_A_PAGE.items():
        message = message.replace(advice, instead)
    return message
