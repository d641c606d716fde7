from typing import Annotated

from fastapi import APIRouter, Header, HTTPException, Response
from sqlmodel import Field, SQLModel, select

from .database import SessionDep, get_or_404, remove, save

router = APIRouter(prefix="/notes", tags=["notes"])


class NoteBase(SQLModel):
    title: str
    rank: int | None = None


class Note(NoteBase, table=True):
    id: int | None = Field(default=None, primary_key=True)
    revision: int = 1


class NotePublic(NoteBase):
    id: int


class NoteUpdate(SQLModel):
    title: str | None = None
    rank: int | None = None


class NoteSearch(SQLModel):
    text: str = ""
    page: int = Field(default=1, ge=1)
    size: int = Field(default=10, le=50)


class NotePage(SQLModel):
    items: list[NotePublic]
    total: int


def with_etag(note: Note, response: Response):
    response.headers["ETag"] = f'"{note.revision}"'
    return note


def get_unchanged(session: SessionDep, note_id: int, if_match: Annotated[str, Header()]):
    note = get_or_404(session, Note, note_id)
    if if_match != f'"{note.revision}"':
        raise HTTPException(status_code=412, detail="The note has changed")
    return note


@router.post("/search", response_model=NotePage)
def search_notes(search: NoteSearch, session: SessionDep):
    notes = session.exec(select(Note).where(Note.title.contains(search.text))).all()
    start = (search.page - 1) * search.size
    return {"items": notes[start : start + search.size], "total": len(notes)}


@router.post("/", response_model=NotePublic, status_code=201)
def create_note(note: NoteBase, session: SessionDep, response: Response):
    return with_etag(save(session, Note.model_validate(note)), response)


@router.get("/{note_id}", response_model=NotePublic)
def read_note(note_id: int, session: SessionDep, response: Response):
    return with_etag(get_or_404(session, Note, note_id), response)


@router.patch("/{note_id}", response_model=NotePublic)
def update_note(
    note_id: int, changes: NoteUpdate, if_match: Annotated[str, Header()], session: SessionDep, response: Response
):
    note = get_unchanged(session, note_id, if_match)
    note.sqlmodel_update(changes.model_dump(exclude_unset=True), update={"revision": note.revision + 1})
    return with_etag(save(session, note), response)


@router.delete("/{note_id}", status_code=204)
def delete_note(note_id: int, if_match: Annotated[str, Header()], session: SessionDep):
    remove(session, get_unchanged(session, note_id, if_match))
