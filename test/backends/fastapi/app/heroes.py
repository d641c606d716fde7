from typing import Annotated

from fastapi import APIRouter, Query
from pydantic import EmailStr
from sqlmodel import Field, Relationship, SQLModel, select

from .database import SessionDep, get_or_404, remove, save

router = APIRouter()


class TeamBase(SQLModel):
    name: str
    city: str | None = None


class Team(TeamBase, table=True):
    id: int | None = Field(default=None, primary_key=True)


class TeamPublic(TeamBase):
    id: int


class TeamUpdate(SQLModel):
    name: str | None = None
    city: str | None = None


class HeroBase(SQLModel):
    name: str = Field(min_length=1)
    age: int | None = None
    email: EmailStr | None = None
    team_id: int | None = Field(default=None, foreign_key="team.id")


class Hero(HeroBase, table=True):
    id: int | None = Field(default=None, primary_key=True)
    secret_name: str
    team: Team | None = Relationship()


class HeroPublic(HeroBase):
    id: int


class HeroWithTeam(HeroPublic):
    team: TeamPublic | None = None


class HeroCreate(HeroBase):
    secret_name: str


class HeroUpdate(SQLModel):
    name: str | None = None
    age: int | None = None
    email: EmailStr | None = None
    secret_name: str | None = None
    team_id: int | None = None


@router.post("/heroes/", response_model=HeroPublic)
def create_hero(hero: HeroCreate, session: SessionDep):
    return save(session, Hero.model_validate(hero))


@router.get("/heroes/", response_model=list[HeroPublic])
def read_heroes(session: SessionDep, offset: int = 0, limit: Annotated[int, Query(le=100)] = 10):
    return session.exec(select(Hero).offset(offset).limit(limit)).all()


@router.get("/heroes/{hero_id}", response_model=HeroWithTeam)
def read_hero(hero_id: int, session: SessionDep):
    return get_or_404(session, Hero, hero_id)


@router.patch("/heroes/{hero_id}", response_model=HeroPublic)
def update_hero(hero_id: int, hero: HeroUpdate, session: SessionDep):
    row = get_or_404(session, Hero, hero_id)
    return save(session, row.sqlmodel_update(hero.model_dump(exclude_unset=True)))


@router.delete("/heroes/{hero_id}")
def delete_hero(hero_id: int, session: SessionDep):
    remove(session, get_or_404(session, Hero, hero_id))
    return {"ok": True}


@router.post("/teams/", response_model=TeamPublic)
def create_team(team: TeamBase, session: SessionDep):
    return save(session, Team.model_validate(team))


@router.get("/teams/", response_model=list[TeamPublic])
def read_teams(session: SessionDep, offset: int = 0, limit: Annotated[int, Query(le=100)] = 10):
    return session.exec(select(Team).offset(offset).limit(limit)).all()


@router.get("/teams/{team_id}", response_model=TeamPublic)
def read_team(team_id: int, session: SessionDep):
    return get_or_404(session, Team, team_id)


@router.patch("/teams/{team_id}", response_model=TeamPublic)
def update_team(team_id: int, team: TeamUpdate, session: SessionDep):
    row = get_or_404(session, Team, team_id)
    return save(session, row.sqlmodel_update(team.model_dump(exclude_unset=True)))


@router.delete("/teams/{team_id}")
def delete_team(team_id: int, session: SessionDep):
    remove(session, get_or_404(session, Team, team_id))
    return {"ok": True}
