from fastapi import FastAPI
from sqlmodel import SQLModel

from . import heroes, items, notes, prices
from .database import engine

SQLModel.metadata.create_all(engine)

app = FastAPI(title="Headquarters")
for module in (heroes, items, notes, prices):
    app.include_router(module.router)
