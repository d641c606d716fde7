import { randomUUID } from "node:crypto";
import { Body, Controller, Delete, Get, Param, ParseUUIDPipe, Patch, Post } from "@nestjs/common";
import { ApiCreatedResponse, ApiOkResponse, ApiProperty, ApiPropertyOptional, PartialType } from "@nestjs/swagger";
import { IsEmail, IsEnum, IsInt, IsOptional, IsString, MinLength } from "class-validator";
import { Repository } from "../common/repository.js";

enum Role {
  Admin = "admin",
  Editor = "editor",
}

class CreateUserDto {
  @ApiProperty({ example: "ada@example.com" })
  @IsEmail()
  email: string;

  @ApiProperty({ minLength: 8 })
  @MinLength(8)
  password: string;

  @ApiPropertyOptional({ nullable: true })
  @IsOptional()
  @IsString()
  name?: string | null;

  @ApiPropertyOptional({ nullable: true })
  @IsOptional()
  @IsInt()
  age?: number | null;

  @ApiPropertyOptional({ enum: Role, default: Role.Editor })
  @IsOptional()
  @IsEnum(Role)
  role?: Role;
}

class UpdateUserDto extends PartialType(CreateUserDto) {}

class UserEntity {
  @ApiProperty({ format: "uuid" })
  id: string;

  @ApiProperty()
  email: string;

  @ApiProperty({ nullable: true })
  name: string | null;

  @ApiProperty({ nullable: true })
  age: number | null;

  @ApiProperty({ enum: Role })
  role: Role;

  @ApiProperty()
  createdAt: Date;
}

const users = new Repository<UserEntity>();

@Controller("users")
export class UsersController {
  @Post()
  @ApiCreatedResponse({ type: UserEntity })
  create(@Body() { password: _, ...dto }: CreateUserDto) {
    return users.create({ id: randomUUID(), name: null, age: null, role: Role.Editor, createdAt: new Date(), ...dto });
  }

  @Get()
  @ApiOkResponse({ type: UserEntity, isArray: true })
  findAll() {
    return users.findAll();
  }

  @Get(":id")
  @ApiOkResponse({ type: UserEntity })
  findOne(@Param("id", ParseUUIDPipe) id: string) {
    return users.findOne(id);
  }

  @Patch(":id")
  @ApiOkResponse({ type: UserEntity })
  update(@Param("id", ParseUUIDPipe) id: string, @Body() { password: _, ...dto }: UpdateUserDto) {
    return users.update(id, dto);
  }

  @Delete(":id")
  remove(@Param("id", ParseUUIDPipe) id: string) {
    users.remove(id);
  }
}
