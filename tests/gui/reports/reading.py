"""Read a PDF back with a reader that shares nothing with Qt."""

import contextlib

import pypdfium2


def page_texts(path):
    with contextlib.closing(pypdfium2.PdfDocument(path)) as document:
        return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def has_ink_at_an_edge(path):
    with contextlib.closing(pypdfium2.PdfDocument(path)) as document:
        for page in document:
            pixels = page.render(scale=0.5, grayscale=True).to_numpy().copy()
            pixels[16:-16, 16:-16] = 255
            if pixels.min() < 255:
                return True
    return False
