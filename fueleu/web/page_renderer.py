"""A script that reads a scan from its input, and writes one page as a JPEG, or the page count.

It has a process of its own because PDFium is not thread-safe, and a hostile file could crash it.
"""

import io
import sys

import pypdfium2
from PIL import Image, ImageOps

LONGEST_SIDE_PX = 1800


def is_pdf(content: bytes) -> bool:
    return content.startswith(b"%PDF-")


def picture_of(content: bytes, number: int) -> Image.Image:
    if is_pdf(content):
        document = pypdfium2.PdfDocument(content)
        document.init_forms()  # Or a note that was filled in as a form would look blank.
        page = document[number - 1]
        return page.render(scale=LONGEST_SIDE_PX / max(page.get_size())).to_pil()
    if number != 1:
        raise ValueError("A picture has one page.")
    picture = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
    picture.thumbnail((LONGEST_SIDE_PX, LONGEST_SIDE_PX))
    upright = ImageOps.exif_transpose(picture).convert("RGBA")
    return Image.alpha_composite(Image.new("RGBA", upright.size, "white"), upright)


def main(wanted: str) -> None:
    content = sys.stdin.buffer.read()
    if wanted == "count":
        print(len(pypdfium2.PdfDocument(content)) if is_pdf(content) else 1)
    else:
        picture_of(content, int(wanted)).convert("RGB").save(sys.stdout.buffer, "JPEG", quality=88)


if __name__ == "__main__":
    main(sys.argv[1])
