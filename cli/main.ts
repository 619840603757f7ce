#!/usr/bin/env node
import './direct';
