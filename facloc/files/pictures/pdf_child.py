"""Reads a PDF from standard input. Writes its number of pages or, given a page and a longest side, that page as PPM."""

import sys

LOCKED = 3
MOST_MEMORY = 600 * 2**20


def main(*arguments: int) -> None:
    import pypdfium2

    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_DATA, (MOST_MEMORY, MOST_MEMORY))
    try:
        document = pypdfium2.PdfDocument(sys.stdin.buffer.read())
    except pypdfium2.PdfiumError as error:
        sys.exit(LOCKED if "password" in str(error).casefold() else 1)
    if not arguments:
        print(len(document))
        return
    number, longest_side = arguments
    page = document[number - 1]
    page.render(scale=longest_side / max(page.get_size())).to_pil().convert("RGB").save(sys.stdout.buffer, "ppm")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
