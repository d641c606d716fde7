import os
from typing import Annotated

from fastapi import Depends, HTTPException
from sqlmodel import Session, create_engine

engine = create_engine(f"sqlite:///{os.environ['DATA_DIR']}/data.db", connect_args={"check_same_thread": False})


def get_session():
    with Session(engine) as session:
        yield session


SessionDep = Annotated[Session, Depends(get_session)]


def get_or_404(session: Session, model, key):
    row = session.get(model, key)
    if not row:
        raise HTTPException(status_code=404, detail=f"{model.__name__} not found")
    return row


def save(session: Session, row):
    session.add(row)
    session.commit()
    session.refresh(row)
    return row


def remove(session: Session, row):
    session.delete(row)
    session.commit()
