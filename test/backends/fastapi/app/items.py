import uuid
from datetime import date, datetime
from decimal import Decimal

from fastapi import APIRouter
from sqlmodel import Field, SQLModel, func, select

from .database import SessionDep, get_or_404, remove, save

router = APIRouter(prefix="/items", tags=["items"])


class ItemBase(SQLModel):
    title: str = Field(min_length=1, max_length=255)
    price: Decimal = Field(max_digits=8, decimal_places=2)
    best_before: date | None = None


class ItemIn(ItemBase):
    model_config = {"extra": "forbid"}


class Item(ItemBase, table=True):
    id: uuid.UUID = Field(default_factory=uuid.uuid4, primary_key=True)
    created_at: datetime = Field(default_factory=datetime.now)


class ItemPublic(ItemBase):
    id: uuid.UUID
    created_at: datetime


class ItemsPublic(SQLModel):
    data: list[ItemPublic]
    count: int


@router.get("/", response_model=ItemsPublic)
def read_items(session: SessionDep, skip: int = 0, limit: int = 10):
    count = session.exec(select(func.count()).select_from(Item)).one()
    return ItemsPublic(data=session.exec(select(Item).offset(skip).limit(limit)).all(), count=count)


@router.post("/", response_model=ItemPublic, status_code=201)
def create_item(item: ItemIn, session: SessionDep):
    return save(session, Item.model_validate(item))


@router.get("/{id}", response_model=ItemPublic)
def read_item(id: uuid.UUID, session: SessionDep):
    return get_or_404(session, Item, id)


@router.put("/{id}", response_model=ItemPublic)
def update_item(id: uuid.UUID, item: ItemIn, session: SessionDep):
    return save(session, get_or_404(session, Item, id).sqlmodel_update(item.model_dump()))


@router.delete("/{id}", status_code=204)
def delete_item(id: uuid.UUID, session: SessionDep):
    remove(session, get_or_404(session, Item, id))
