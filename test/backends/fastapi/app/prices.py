from fastapi import APIRouter
from sqlmodel import Field, SQLModel, select

from .database import SessionDep, get_or_404, remove, save

router = APIRouter(prefix="/prices", tags=["prices"])


class Price(SQLModel, table=True):
    region: str = Field(primary_key=True)
    year: int = Field(primary_key=True)
    amount: float
    discount: float | None = None


class PriceUpdate(SQLModel):
    amount: float | None = None
    discount: float | None = None


@router.get("/")
def read_prices(session: SessionDep, offset: int = 0, limit: int = 10) -> list[Price]:
    return session.exec(select(Price).offset(offset).limit(limit)).all()


@router.post("/")
def create_price(price: Price, session: SessionDep) -> Price:
    return save(session, price)


@router.get("/{region}/{year}")
def read_price(region: str, year: int, session: SessionDep) -> Price:
    return get_or_404(session, Price, (region, year))


@router.patch("/{region}/{year}")
def update_price(region: str, year: int, price: PriceUpdate, session: SessionDep) -> Price:
    row = get_or_404(session, Price, (region, year))
    return save(session, row.sqlmodel_update(price.model_dump(exclude_unset=True)))


@router.delete("/{region}/{year}", status_code=204)
def delete_price(region: str, year: int, session: SessionDep):
    remove(session, get_or_404(session, Price, (region, year)))
